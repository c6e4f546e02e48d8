// The K that a phone shows until the server has answered. It repeats `degree.py`, and a property test holds it to that.
// Where the server would refuse a cell, or needs more than this knows, there is no provisional K.

const CONE = ["sand_before_g", "sand_after_g", "soil_g"];
const CUTTER = ["ring_g", "ring_cm3", "ring_soil_g"];
const TIN = ["tin_g", "wet_g", "dry_g"];
const BEYOND = ["fine_wet_g", "fine_moisture_pct", "oversize_wet_g", "excluded_because"];

/** As printed: without the last digits' noise, and with ties going up. */
function rounded(value, places) {
  const [digits, power] = value.toExponential(12).split("e");
  return Math.round(Number(`${digits}e${Number(power) + places}`)) / 10 ** places;
}

/** NaN for what is not a plain number within the range. */
export function numberIn(text, [low, high]) {
  const value = /^(\d+[.,]?\d*|[.,]\d+)$/.test(text.trim()) && text.length <= 20 ? Number(text.replace(",", ".")) : NaN;
  return value >= low && value <= high ? value : NaN;
}

function wetDensity(own, shared, has) {
  if ([has(CONE), has(CUTTER), has(["wet_density_g_cm3"])].filter(Boolean).length !== 1) return NaN;
  if (has(CUTTER)) {
    return (own("ring_soil_g") - (own("ring_g") ?? shared("ring_g"))) / (own("ring_cm3") ?? shared("ring_cm3"));
  }
  if (!has(CONE)) return own("wet_density_g_cm3");
  const hole = (own("sand_before_g") - own("sand_after_g") - shared("cone_sand_g")) / shared("sand_density_g_cm3");
  return own("soil_g") / hole;
}

function moistureOf(own, has) {
  if (!has(TIN)) return own("moisture_pct") ?? NaN;
  const [tin, wet, dry] = TIN.map(own);
  const moisture = (100 * (wet - dry)) / (dry - tin);
  return has(["moisture_pct"]) || dry > wet || dry <= tin || moisture > 3000 ? NaN : moisture;
}

function degree(dry, share, shared, correction) {
  const [maximum, gravity] = [shared("max_dry_density_g_cm3"), shared("bulk_gravity")];
  if (rounded(share, 1) <= 5) return (100 * dry) / maximum;
  if (rounded(share, 1) > 50) return NaN;
  if (correction !== "second") return (dry * (maximum * share + gravity * (100 - share))) / (maximum * gravity);
  const room = 100 - (dry * share) / gravity;
  return room > 0 ? (100 * (100 - share) * dry) / room / maximum : NaN;
}

/** What the sheet says of a blank oversize share: that the material is "stony", that it is "fine", or nothing. */
export function stoniness(cells) {
  const number = (name) => (cells[name] ? numberIn(cells[name], [0, 300]) : undefined);
  const sieve = /[AB]$/.test(cells.method) ? 4.75 : 19;
  const [size, share] = [Math.max(number("max_size_mm") ?? 0, number("laboratory_max_size_mm") ?? 0), number("laboratory_oversize_pct")];
  if (cells.bulk_gravity || size > sieve || share > 5 || [size, share].some(Number.isNaN)) return "stony";
  return share !== undefined || cells.blank_share === "none" ? "fine" : "";
}

/** `{ k, verdict }` for one point of a sheet's `cells`, or null. `ranges` are the fields', by pattern. */
export function provisional(cells, index, ranges) {
  const read = (path, pattern) => (cells[path] ? numberIn(cells[path], ranges[pattern]) : undefined);
  const shared = (name) => read(name, name);
  const own = (name) => read(`points.${index}.${name}`, `points.*.${name}`);
  const has = (names) => names.some((name) => cells[`points.${index}.${name}`]);
  const [wet, moisture] = [wetDensity(own, shared, has), moistureOf(own, has)];
  const borrowed = cells.blank_share === "laboratory" ? shared("laboratory_oversize_pct") : undefined;
  const share = own("oversize_pct") ?? borrowed ?? (stoniness(cells) === "fine" ? 0 : NaN);
  if (has(BEYOND) || !(wet >= 0.8 && wet <= 3.5) || Number.isNaN(share)) return null;
  const dry = (100 * wet) / (100 + moisture);
  const exact = degree(dry, share, shared, cells.correction);
  if (!Number.isFinite(exact)) return null;
  const [k, required] = [rounded(exact, 1), shared("required_k_pct")];
  const isOversaturated = rounded(dry, 2) > rounded(3.1 / (1 + (moisture * 3.1) / 100), 2);
  const isNear = !isOversaturated && Math.round((required - k) * 1e6) <= Math.round(Number(cells.short_by_pct ?? 0) * 1e6);
  const verdict = k < required ? (isNear ? "short" : "fail") : k > 105 || isOversaturated ? "doubtful" : "pass";
  return { k: k.toFixed(1), verdict: required ? verdict : "" };
}
