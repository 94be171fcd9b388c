// The calculator's form. What is typed or in the address is only ever read as a number.

const byId = id => document.getElementById(id);
const TABLE = JSON.parse(byId("measured").textContent);
const FORM = byId("system"), KEYS = ["dim", "radius", "diffusivity", "density", "sites", "deadline"];
const MOST_SITES = 1e12, MOST_PARTICLES = 1e12, MOST_AT_THE_BOUNDARY = 9e5; // the command's limits
// Past either of these, the first of many waits is set by times that the table resolves poorly.
const MOST_CLEAR_AT_START = 0.5, LARGEST_ERROR = 0.3;
const PER = {1: "per µm", 2: "per µm²", 3: "per µm³"};
const YEAR = 365.25 * 86400;
// Each unit, its length in seconds, and the longest time that it is used for.
const UNITS = [["ns", 1e-9, 1e-6], ["µs", 1e-6, 1e-3], ["ms", 1e-3, 1], ["s", 1, 120],
  ["min", 60, 7200], ["h", 3600, 172800], ["days", 86400, 2 * YEAR], ["years", YEAR, Infinity]];

const raised = power => [...String(power)].map(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("");

function figures(value, digits = 3) {
  const [mantissa, power] = value.toExponential(digits - 1).split("e");
  if (power < -3 || power > 4) return `${mantissa} × 10${raised(Number(power))}`;
  return Number(value.toPrecision(digits)).toFixed(Math.max(digits - 1 - power, 0));
}

const unitFor = seconds => UNITS.find(unit => seconds < unit[2]);

function duration(seconds) {
  const [name, size] = unitFor(seconds);
  return `${figures(seconds / size, 2)} ${name}`;
}

/** A time to the two figures that the table supports. Its error allows for that rounding too. */
function durationWithError(seconds, relativeError) {
  const number = seconds / unitFor(seconds)[1];
  const rounding = 10 ** (Math.floor(Math.log10(number)) - 1) / 2 / number;
  return `${duration(seconds)} ± ${Math.ceil(100 * Math.hypot(relativeError, rounding))}%`;
}

/** Read a number as it is typed. The sites may have their thousands marked, as in 10,000. */
function readNumber(key, typed) {
  let text = typed.trim().replace(/[−–]/g, "-");
  if (key === "sites") {
    if (/^[1-9]\d{0,2}\.\d{3}$/.test(text)) return NaN; // 10.000 is ten to some readers
    if (/^[1-9]\d{0,2}([,\s'’])\d{3}(\1\d{3})*$/.test(text)) text = text.replace(/\D/g, "");
  }
  return /^\+?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

/** What is wrong with a field's number, or nothing if it will do. */
function problemWith(key, value) {
  if (key === "dim") return value in BALL ? "" : "Choose a dimension: 1, 2 or 3.";
  if (key === "sites") {
    const isValid = Number.isInteger(value) && value >= 1 && value <= MOST_SITES;
    return isValid ? "" : "The sites must be a whole number from 1 to 1e12, such as 10000 or 10,000.";
  }
  if (!(value > 0)) return `The ${key} must be a number above 0, such as 0.5 or 2e3, with no comma or unit.`;
  return value > 1e-30 && value < 1e30 ? "" : `The ${key} must be between 1e-30 and 1e30.`;
}

/** The form's numbers, and what is wrong with any that will not do. */
function readForm() {
  const values = {}, problems = {};
  for (const key of KEYS) {
    values[key] = readNumber(key, FORM.elements[key].value);
    const problem = problemWith(key, values[key]);
    FORM.elements[key].setAttribute("aria-invalid", Boolean(problem));
    if (problem) problems[key] = problem;
  }
  return [values, problems];
}

/** A value to three figures, rounded by Math.ceil or Math.floor so that it stays within a range. */
function inwards(value, round) {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return figures(round(value / unit) * unit);
}

/** Why the command too would refuse so many particles in the box, or nothing if it takes them. */
function beyondTheCommand(count, occupancy, dim) {
  if (count < 1) return "The box would hold no particle at all: raise the density or the radius.";
  const isTooDense = count > MOST_PARTICLES || dim * occupancy > MOST_AT_THE_BOUNDARY;
  return isTooDense ? "That is too many particles for the command too." : "";
}

function command({dim, radius, diffusivity, density, sites, deadline}, hasDeadline) {
  return `clearway mfpt --dim ${dim} --radius ${radius}nm --diffusivity "${diffusivity} um^2/s" `
    + `--density "${density}/um${dim > 1 ? `^${dim}` : ""}" --half-width ${TABLE.half_width}`
    + (sites > 1 ? ` --sites ${sites}` : "") + (hasDeadline ? ` --within ${deadline}s` : "");
}

function shape(name, attributes, text = "") {
  const element = document.createElementNS(byId("curve").namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  byId("curve").append(element);
}

/** Round numbers from low to high, about five of them. */
function ticks(low, high) {
  const step = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 1e4, 1e5].find(s => (high - low) / s < 6.5);
  const first = Math.ceil(low / step);
  return Array.from({length: Math.floor(high / step) - first + 1}, (_, i) => (first + i) * step);
}

function draw(curve, timeScale, count, deadline) {
  const power = n => (curve.meanTime(n).log + Math.log(timeScale)) / Math.LN10;
  const [first, last] = [curve.nodes[0].particles, curve.nodes.at(-1).particles];
  const low = Math.floor(power(first)), high = Math.max(Math.ceil(power(last)), low + 1);
  const x = n => 58 + 290 * n / last, y = p => 208 - 198 * (p - low) / (high - low);
  const label = (x, y, anchor, text, more) => shape("text", {x, y, "text-anchor": anchor, ...more}, text);
  shape("path", {class: "axis", d: "M58 10V208H348"});
  for (const n0 of ticks(0, 1.001 * last * curve.share)) label(x(n0 / curve.share), 224, "middle", n0);
  for (const p of ticks(low, high)) label(53, y(p) + 4, "end", `10${raised(p)}`);
  label(203, 244, "middle", "Mean number in the region, N₀");
  label(-109, 13, "middle", "Mean time of one site (s)", {transform: "rotate(-90)"});
  const level = Math.log10(deadline);
  if (low < level && level < high) {
    shape("path", {class: "deadline", d: `M58 ${y(level)}H348`});
    label(348, y(level) - 5, "end", "deadline");
  }
  const counts = Array.from({length: 81}, (_, i) => first * (last / first) ** (i / 80));
  shape("polyline", {class: "line", points: counts.map(n => `${x(n)},${y(power(n))}`).join(" ")});
  for (const {particles: n} of curve.nodes) shape("circle", {cx: x(n), cy: y(power(n)), r: 2.2});
  if (curve.covers(count)) shape("circle", {class: "here", cx: x(count), cy: y(power(count)), r: 6});
}

function chanceText(found, timeScale) {
  if (!found) return `The table has no deadline below ${duration(TABLE.times[0] * timeScale)}.`;
  if (found.value > 0.99) return "above 0.99";
  return `${figures(found.value, 2)} ± ${figures(100 * found.error / found.value, 2)}%`;
}

function update() {
  const [values, problems] = readForm(), {dim, radius, diffusivity, density, sites, deadline} = values;
  const time = byId("mean-time"), problem = Object.entries(problems).find(([k]) => k !== "deadline");
  for (const id of ["chance", "occupancy", "command", "curve"]) byId(id).replaceChildren();
  delete time.dataset.seconds;
  delete time.dataset.relativeError;
  delete byId("chance").dataset.chance;
  byId("per").textContent = PER[dim] ?? "";
  if (problem) return void (time.textContent = problem[1]);

  const curve = new Curve(TABLE, dim), volume = BALL[dim] * (radius / 1000) ** dim;
  const count = curve.particles(density * volume), timeScale = (radius / 1000) ** 2 / diffusivity;
  const refusal = beyondTheCommand(count, density * volume, dim);
  const parts = refusal ? [] : command(values, !problems.deadline).split(/(?= --)/);
  byId("command").append(...parts.flatMap(part => [
    part.startsWith(" ") ? " " : "", // a line may break between flags, and not within one
    Object.assign(document.createElement("span"), {textContent: part.trim()}),
  ]));
  byId("occupancy").textContent = `N₀ = ${figures(count * curve.share)}, in a box of half-width `
    + `${figures(TABLE.half_width * radius / 1000)} µm`;
  if (!curve.nodes.length) {
    return void (time.textContent = `Outside the table: this run has no times in ${dim}D.`);
  }
  draw(curve, timeScale, count, deadline);
  if (!curve.covers(count)) {
    const [low, high] = [0, -1].map(i => curve.nodes.at(i).particles * curve.share);
    return void (time.textContent = `Outside the table, which has N₀ from ${figures(low)} to `
      + `${figures(high)}. Here that is ${inwards(low / volume, Math.ceil)} to `
      + `${inwards(high / volume, Math.floor)} ${PER[dim]}. ${refusal || "The command below takes this system."}`);
  }
  const mean = curve.firstOf(count, sites), seconds = Math.exp(mean.log) * timeScale;
  const atStart = curve.clearAtStart(count, sites);
  if (sites > 1 && (atStart > MOST_CLEAR_AT_START || !(mean.error < LARGEST_ERROR))) {
    const how = atStart > 0.999 ? "almost surely" : `with probability ${figures(atStart, 2)}`;
    return void (time.textContent = `Some site is clear at the start ${how}. The rest of the wait is `
      + "too short for the table: use the command.");
  }
  if (!Number.isFinite(seconds)) return void (time.textContent = "Too long to show: use the command.");
  Object.assign(time.dataset, {seconds, relativeError: mean.error});
  time.textContent = durationWithError(seconds, mean.error);
  if (problems.deadline) return void (byId("chance").textContent = problems.deadline);
  const chance = curve.chance(count, deadline / timeScale, sites);
  if (chance) byId("chance").dataset.chance = chance.value;
  byId("chance").textContent = chanceText(chance, timeScale);
}

// The address holds the form's values, and under this key the heading that a link last led to.
const PLACE = "at";
let hasOwnValues = false;
// Entries of the history that differ only by edits and by links to headings share this mark. Going
// back among them keeps the form as it is, and only a pasted address starts a new mark.
let visit = null;

function writeAddress(place) {
  const pairs = KEYS.map(key => [key, FORM.elements[key].value]);
  if (place) pairs.push([PLACE, place]);
  // A space must not be written as +, which is how URLSearchParams would, since 1e+3 has one.
  const text = pairs.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&");
  visit ??= Math.random();
  history.replaceState({visit}, "", `#${text}`);
}

function readAddress() {
  const text = location.hash.slice(1);
  const given = new URLSearchParams(text.replace(/(?<=[\d.]e)\+/gi, "%2B"));
  if (!(text.includes("=") && KEYS.some(key => given.has(key)))) {
    if (hasOwnValues) writeAddress(text); // a link to a heading has replaced the values
  } else if (hasOwnValues && history.state?.visit === visit) {
    writeAddress(given.get(PLACE)); // back or forward, where the browser returns to its own place
  } else {
    FORM.reset();
    for (const key of KEYS.filter(key => given.has(key))) FORM.elements[key].value = given.get(key).trim();
    hasOwnValues = true;
    visit = history.state?.visit ?? Math.random();
    history.replaceState({visit}, "");
    (byId(given.get(PLACE)) ?? byId("calculator")).scrollIntoView();
  }
  update();
}

FORM.addEventListener("input", () => {
  hasOwnValues = true;
  update();
  writeAddress();
});
FORM.addEventListener("submit", event => event.preventDefault());
addEventListener("hashchange", readAddress);
byId("needs-scripts").remove();
byId("calculation").hidden = false;
readAddress();
