// The address of each page, after its "#".

export const HOME = "#/";
// Stands for the page that adds a step.
export const NEW_STEP = "+";

/** Return the address of a step, or of a project's first step if none is given. */
export function addressOf(project, step) {
  const parts = step ? [project, step] : [project];
  return HOME + parts.map(encodeURIComponent).join("/");
}

/** Return the `project` and the `step` that the present address names. Either may be undefined. */
export function presentAddress() {
  if (!location.hash.startsWith(HOME)) return {};
  try {
    const [project, step] = location.hash.slice(HOME.length).split("/").map(decodeURIComponent);
    return { project: project || undefined, step };
  } catch {
    return {};
  }
}

/** Return a path with "." and ".." worked out. */
export function tidyPath(path) {
  const parts = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") {
      parts.pop();
    } else if (part && part !== ".") {
      parts.push(part);
    }
  }
  return parts.join("/");
}

/** Return the path that leads from a folder to a file. Both are given from one same folder. */
export function pathFrom(folder, file) {
  const folderParts = tidyPath(folder).split("/").filter(Boolean);
  const fileParts = tidyPath(file).split("/");
  while (folderParts.length > 0 && folderParts[0] === fileParts[0]) {
    folderParts.shift();
    fileParts.shift();
  }
  return [...folderParts.map(() => ".."), ...fileParts].join("/");
}
