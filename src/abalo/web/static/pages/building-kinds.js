// The five ways to give a building's structure, and the switch from one to another.
//
// Each kind keeps its own storeys. Those of a kind that is switched off wait in `draft.aside.structures`.

import { at, isTable } from "../values.js";

export const KINDS = ["typed", "table", "grid", "model", "results"];

/** The keys of `analysis` that go with typed storeys. The others go with a program's results. */
export const BESIDE_STOREYS = ["period", "base_shear"];

/** The keys of a storey whose values a 3D frame gives, and which are refused beside one. */
export const GIVEN_BY_FRAME = [
  "slabs",
  "beams",
  "columns",
  "stiffness",
  "eccentricity",
  "displacement",
  "edge_a",
  "edge_b",
];

// The keys of the file that belong to one kind of structure.
const KEYS_OF_A_KIND = ["storeys", "frame", "analysis", "plan.eccentricity"];

/** Return whether the file holds a model's own nodes and members, which no form edits. */
export function holdsModel(data) {
  return ["nodes", "members", "tables"].some((key) => key in data);
}

/** Return whether the storeys come from a table in a file. */
export function namesTable(data) {
  return typeof data.storeys === "string" || isTable(data.storeys);
}

/** Return the kind of the draft's structure. */
export function kindOf({ data, aside }) {
  if (holdsModel(data) || data.frame?.model !== undefined) return "model";
  const awaitsResults = aside.kind === "results" && data.storeys === undefined && data.frame === undefined;
  if (data.analysis?.results !== undefined || awaitsResults) return "results";
  if (data.frame === undefined) return namesTable(data) ? "table" : "typed";
  const awaitsModel = aside.kind === "model" && data.storeys === undefined;
  return awaitsModel ? "model" : "grid";
}

/** Keep the table that makes a structure of its kind, even empty. Without it, another kind would be checked. */
export function keepKind({ data }, kind) {
  if (kind === "table") data.storeys ??= {};
  if ((kind === "grid" || kind === "model") && !holdsModel(data)) data.frame ??= {};
}

/** Return copies of typed storeys without some of their keys, or one blank storey if none are typed. */
function storeysWithout(storeys, names) {
  if (!storeys) return [{}];
  const copies = structuredClone(storeys);
  for (const storey of copies) {
    for (const name of names) delete storey[name];
  }
  return copies;
}

/** Return the keys with which a kind starts, when it is first chosen. It copies the storeys of other `structures`. */
function firstKeys(kind, structures) {
  const storeys = [structures.typed?.storeys, structures.grid?.storeys].find(Array.isArray);
  if (kind === "typed") return { storeys: storeysWithout(storeys, ["extent"]) };
  if (kind === "grid") return { storeys: storeysWithout(storeys, GIVEN_BY_FRAME) };
  return {};
}

/** Put the draft's structure aside, and take up that of another kind. */
export function switchKind(draft, kind) {
  const { data, aside } = draft;
  const oldKind = kindOf(draft);
  const oldKeys = Object.fromEntries(KEYS_OF_A_KIND.map((key) => [key, at(data, key).get()]));
  aside.structures ??= {};
  aside.structures[oldKind] = oldKeys;
  const newKeys = aside.structures[kind] ?? firstKeys(kind, aside.structures);
  delete aside.structures[kind];
  aside.kind = kind;
  for (const key of KEYS_OF_A_KIND) {
    at(data, key).set(newKeys[key]);
  }
  keepKind(draft, kind);

  // The other kinds share their materials. A model has its own, and results need none.
  const hasMaterials = (name) => name !== "model" && name !== "results";
  if (hasMaterials(oldKind) && !hasMaterials(kind)) {
    aside.materials = data.materials;
    delete data.materials;
  } else if (!hasMaterials(oldKind) && hasMaterials(kind)) {
    at(data, "materials").set(aside.materials);
    delete aside.materials;
  }
}
