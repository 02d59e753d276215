/** @import { Region } from "./types" */
/** @import { Colours } from "./colours.js" */
import { byId, element } from "./dom.js";

const HOUR_MS = 3_600_000;

/**
 * Now on the region's clock if its timetable covers that, else its first morning.
 * @param {Region} region
 */
function defaultTime({ timezone, first_date, last_date }) {
  // Swedish writes dates as ISO 8601 does.
  const [date, time] = new Date().toLocaleString("sv", { timeZone: timezone }).split(" ");
  return date >= first_date && date <= last_date ? `${date}T${time.slice(0, 5)}` : `${first_date}T08:00`;
}

/** Everything in the form but the two places, as request parameters. */
export class Options {
  #timing = byId("timing", HTMLSelectElement);
  #time = byId("time", HTMLInputElement);
  #countRentals = byId("count-rentals", HTMLInputElement);
  #live = byId("live", HTMLInputElement);
  #layers = [...byId("layers", HTMLFieldSetElement).querySelectorAll("input")];
  #brands;
  #region;

  /**
   * @param {Region} region
   * @param {Colours} colours
   */
  constructor(region, colours) {
    this.#region = region;
    const operators = byId("operators", HTMLFieldSetElement);
    this.#brands = colours.brands.map((value) => {
      const box = Object.assign(element("input", ""), { type: "checkbox", value });
      box.style.setProperty("--colour", colours.ofBrand(value));
      operators.append(element("label", "", box, ` ${value}`));
      return box;
    });
    operators.hidden = this.#brands.length === 0;
    byId("live-choice", HTMLLabelElement).hidden = region.live.length === 0;
    this.#time.min = `${region.first_date}T00:00`;
  }

  get time() {
    return this.#time.value;
  }

  get layers() {
    return this.#layers.filter((box) => box.checked).map((box) => box.value);
  }

  /** @returns {Record<string, string>} */
  get when() {
    if (this.#timing.value !== "range") return { [this.#timing.value]: this.time };
    const later = new Date(Date.parse(`${this.time}Z`) + HOUR_MS);
    return { depart: this.time, depart_until: later.toJSON()?.slice(0, 16) ?? "" };
  }

  get rules() {
    /** @type {Record<string, string>} */
    const rules = {};
    const brands = this.#brands.filter((box) => box.checked).map((box) => box.value);
    if (brands.length < this.#brands.length) rules.operators = brands.join(",") || "none";
    if (this.#countRentals.checked) rules.count_rentals = "true";
    if (this.#region.live.length > 0) rules.live = this.#live.checked ? "all" : "none";
    return rules;
  }

  /** @param {URLSearchParams} shared */
  restore(shared) {
    this.#timing.value = shared.has("arrive") ? "arrive" : shared.has("depart_until") ? "range" : "depart";
    this.#time.value = shared.get("arrive") ?? shared.get("depart") ?? "";
    this.#time.value ||= defaultTime(this.#region);
    this.#countRentals.checked = shared.get("count_rentals") === "true";
    const live = shared.get("live");
    this.#live.checked = live === null ? this.#region.live.some((feed) => feed.default) : live !== "none";
    tick(this.#brands, shared.get("operators") ?? this.#brands.map((box) => box.value).join(","));
    tick(this.#layers, shared.get("layers") ?? "docks");
  }
}

/**
 * @param {HTMLInputElement[]} boxes
 * @param {string} values Joined by commas, which a value can also hold.
 */
function tick(boxes, values) {
  for (const box of boxes) box.checked = `,${values},`.includes(`,${box.value},`);
}
