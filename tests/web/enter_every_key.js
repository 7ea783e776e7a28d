// Enters a value at every key of a shape through the page's controls, and returns each key with what was entered.
//
// `wayNumber` says which way of an `either` to take, and `edition` which code to choose.
({ form, edition, wayNumber }) => {
  const entered = {};
  let lastNumber = 10;

  const find = (key) => [...document.querySelectorAll(`[data-key="${CSS.escape(key)}"]`)].at(-1);

  function holdBack(event) {
    event.stopPropagation();
  }

  function reach(key) {
    const control = find(key);
    if (!control) throw new Error(`No control for ${key}`);
    for (const fold of document.querySelectorAll("details:not([open])")) {
      if (fold.contains(control)) fold.querySelector("summary").click();
    }
    if (!control.checkVisibility()) throw new Error(`${key} cannot be seen`);
    return control;
  }

  function give(key, value) {
    const control = reach(key);
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
    control.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function choicesOf(shape) {
    return shape.choices_by_code?.[edition] ?? shape.choices ?? [];
  }

  function enterScalar(shape, key, savedKey = key) {
    lastNumber += 1;
    let text = String(lastNumber);
    if (shape.kind === "choice") text = choicesOf(shape).at(-1)?.value ?? text;
    if (key === form.code_key) text = edition;
    give(key, text);
    entered[savedKey] = text;
  }

  function enterSwitch(key) {
    const control = reach(key);
    const isTicked = control.type === "checkbox" && !control.checked;
    if (control.type === "checkbox") control.click();
    else give(key, "false");
    entered[key] = isTicked;
  }

  function enterFile(key, savedKey) {
    // Which of a project's files a field offers is tested with the projects.
    reach(key).add(new Option("given.csv"));
    give(key, "given.csv");
    entered[savedKey] = "given.csv";
  }

  function enterFields(section, key) {
    const names = Object.keys(section.fields);
    names.sort((first, second) => (second === "code") - (first === "code"));
    for (const name of names) {
      const field = section.fields[name];
      if (field.codes && !field.codes.includes(edition)) continue;
      enter(field, key ? `${key}.${name}` : name);
    }
  }

  function enterRow(shape, key) {
    if (!find(`${key}[1]`)) reach(`${key}:add`).click();
    for (const name of Object.keys(shape.item.fields)) {
      if (find(`${key}:add-column`)?.querySelector(`[value="${name}"]`)) give(`${key}:add-column`, name);
    }
    if (find(`${key}[1]`)?.ariaExpanded === "false") reach(`${key}[1]`).click();
    enterFields(shape.item, `${key}[1]`);
  }

  function enterSeveral(shape, key) {
    const firstKey = `${key}[1]`;
    if (shape.item.kind === "section") {
      enterRow(shape, key);
    } else if (shape.item.kind === "file") {
      enterFile(key, firstKey);
    } else if (find(firstKey) || find(`${firstKey}[1]`)) {
      enter(shape.item, firstKey);
    } else if (choicesOf(shape.item).length > 0) {
      const { value } = choicesOf(shape.item).at(-1);
      reach(`${key}=${value}`).click();
      entered[firstKey] = value;
    } else {
      enterScalar(shape.item, key, firstKey);
    }
  }

  function enterEither(shape, key) {
    const index = find(`${key}:way`) ? Math.min(wayNumber, shape.ways.length - 1) : 0;
    if (index > 0) give(`${key}:way`, find(`${key}:way`).options[index].value);
    enter(shape.ways[index], key);
  }

  function enter(shape, key) {
    switch (shape.kind) {
      case "section":
        if (find(`${key}:presence`)) reach(`${key}:presence`).click();
        return enterFields(shape, key);
      case "list":
        return enterRow(shape, key);
      case "named":
        give(`${key}:name`, "mine");
        reach(`${key}:add`).click();
        return enter(shape.item, `${key}.mine`);
      case "several":
        return enterSeveral(shape, key);
      case "tuple":
        return shape.items.map((item, index) => enter(item, `${key}[${index + 1}]`));
      case "per-direction":
        if (find(`${key}:directions`)) reach(`${key}:directions`).click();
        return ["x", "y"].map((axis) => enter(shape.item, `${key}.${axis}`));
      case "either":
        return enterEither(shape, key);
      case "switch":
        return enterSwitch(key);
      case "file":
        return enterFile(key, key);
      default:
        return enterScalar(shape, key);
    }
  }

  // Hundreds of edits are saved as one, to keep the test quick.
  document.addEventListener("edit", holdBack, true);
  enterFields(form.file, "");
  document.removeEventListener("edit", holdBack, true);
  enterScalar(form.file.fields.name, "name");
  return entered;
};
