"""The titled tables that SAP2000 and ETABS export, and the models in them."""
