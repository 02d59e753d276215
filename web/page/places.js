/** @import { End, Location, Stop } from "./types" */
import { Latest } from "./api.js";
import { byId, element } from "./dom.js";

const WRITTEN_PLACE = /^(stop:|vertex:|-?\d+(\.\d+)?\s*,\s*-?\d+(\.\d+)?$)/;

/** A combobox that finds stops by name, and takes any place that the server knows. */
export class PlaceField {
  /** As the server takes it; empty until one is chosen. */
  place = "";
  /** @type {Stop[]} */
  #stops = [];
  #active = 0;
  #search = new Latest();
  #input;
  #list;
  #chosen;

  /**
   * @param {End} end
   * @param {(location?: Location) => void} chosen
   * @param {(error: Error) => void} failed
   */
  constructor(end, chosen, failed) {
    this.#input = byId(end, HTMLInputElement);
    this.#list = byId(`${end}-list`, HTMLUListElement);
    this.#chosen = chosen;
    this.#input.addEventListener("input", () => this.#typed().catch(failed));
    this.#input.addEventListener("keydown", (event) => this.#pressed(event));
    this.#input.addEventListener("change", () => this.#takeWritten());
    this.#input.addEventListener("focus", () => this.#input.select());
    this.#input.addEventListener("blur", () => this.#close());
  }

  get name() {
    return this.#input.value;
  }

  /** @param {string} place */
  set(place, name = place) {
    this.place = place;
    this.#input.value = name;
  }

  async #typed() {
    const q = this.name.trim();
    if (!q || WRITTEN_PLACE.test(q)) return this.#close();
    const found = await this.#search.get("stops", { q, limit: "8" });
    if (found) this.#offer(found.stops, 0);
  }

  #takeWritten() {
    const text = this.name.trim();
    if (text && !WRITTEN_PLACE.test(text)) return;
    this.set(text);
    this.#chosen();
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const count = this.#stops.length;
    if (count === 0) return;
    if (event.key === "ArrowDown") this.#offer(this.#stops, (this.#active + 1) % count);
    else if (event.key === "ArrowUp") this.#offer(this.#stops, (this.#active + count - 1) % count);
    else if (event.key === "Enter") this.#choose(this.#stops[this.#active]);
    else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
  }

  /** @param {Stop} stop */
  #choose(stop) {
    this.set(stop.place, stop.name);
    this.#close();
    this.#chosen(stop);
  }

  #close() {
    this.#search.cancel();
    this.#offer([], 0);
  }

  /**
   * @param {Stop[]} stops
   * @param {number} active
   */
  #offer(stops, active) {
    this.#stops = stops;
    this.#active = active;
    const options = stops.map((stop, at) => {
      const option = element("li", "", stop.name);
      Object.assign(option, { id: `${this.#list.id}-${at}`, role: "option", title: stop.place });
      option.ariaSelected = String(at === active);
      option.addEventListener("mousedown", (event) => {
        event.preventDefault();
        this.#choose(stop);
      });
      return option;
    });
    this.#list.replaceChildren(...options);
    this.#list.hidden = stops.length === 0;
    this.#input.ariaExpanded = String(stops.length > 0);
    this.#input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  }
}
