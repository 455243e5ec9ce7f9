// Keeps the reader's text. Each program that they edit has a key of its own, so that opening a
// link or an example, or typing in another tab, never replaces one.

const PROGRAM = "numex-playground:program:";
const OPEN = "numex-playground:open"; // What this tab shows, edited or not.
const THEME = "numex-playground:theme";

// A browser may refuse storage, or have no room left.
function read(area, key) {
  try {
    return JSON.parse(window[area].getItem(key));
  } catch {
    return null;
  }
}

function write(area, key, value) {
  try {
    if (value === null) window[area].removeItem(key);
    else window[area].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

const isProgram = (value) => ["language", "text", "call"].every((f) => typeof value?.[f] === "string");

/** The newest first. */
export function savedPrograms() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PROGRAM));
    return keys.map((key) => read("localStorage", key)).filter(isProgram).sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

export function lastOpened() {
  const open = read("sessionStorage", OPEN);
  return isProgram(open) ? open : savedPrograms()[0];
}

export const rememberOpen = (program) => write("sessionStorage", OPEN, program);

/** Gives the program a `key` and a `time`. False if the browser would not keep it. */
export function save(program) {
  const isOurs = program.key && read("localStorage", program.key)?.time === program.time;
  const key = isOurs ? program.key : PROGRAM + crypto.getRandomValues(new Uint32Array(2)).join("-");
  const stamp = { key, time: Date.now() };
  const isKept = write("localStorage", key, program.text.trim() ? { ...program, ...stamp } : null);
  if (isKept) Object.assign(program, stamp);
  rememberOpen(program);
  return isKept;
}

export const savedTheme = () => read("localStorage", THEME);
export const saveTheme = (theme) => write("localStorage", THEME, theme);
