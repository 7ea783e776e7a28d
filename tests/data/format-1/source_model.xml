<?xml version="1.0" encoding="UTF-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.4" xmlns:gml="http://www.opengis.net/gml">
<!-- warnings: synthetic-catalogue source-is-hull mmax-assumed -->
<sourceModel name="Abalo">
<areaSource id="1" name="catalogue" tectonicRegion="Stable Continental Crust">
 <areaGeometry><gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>-35.83048 -7.38188 -35.91909 -7.40816 -37.71909 -7.05816 -37.74904 -7.04715 -40.05904 -5.74715 -40.06828 -5.74126 -41.51828 -4.70126 -41.55976 -4.62688 -41.61976 -3.75688 -41.61412 -3.71621 -41.47412 -3.32621 -41.47311 -3.32351 -41.18311 -2.58351 -41.09441 -2.52010 -39.05441 -2.43010 -39.02200 -2.43400 -36.86200 -3.06400 -36.84441 -3.07100 -36.43441 -3.28100 -36.40086 -3.30887 -34.94086 -5.19887 -34.92490 -5.22909 -34.79490 -5.62909 -34.79157 -5.67767 -34.93157 -6.45767 -34.95672 -6.50805 -35.21672 -6.78805 -35.22048 -6.79188</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>
  <upperSeismoDepth>0</upperSeismoDepth>
  <lowerSeismoDepth>30</lowerSeismoDepth>
 </areaGeometry>
 <magScaleRel>PointMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
 <truncGutenbergRichterMFD aValue="3.992717" bValue="1.065302" minMag="2.95" maxMag="6.8"/>
 <nodalPlaneDist><nodalPlane probability="1" strike="0" dip="90" rake="0"/></nodalPlaneDist>
 <hypoDepthDist><hypoDepth probability="1" depth="7.5"/></hypoDepthDist>
</areaSource>
</sourceModel>
</nrml>
