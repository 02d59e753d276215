/** @import { End, Location, Plan, Region } from "./types" */
import { get, Latest } from "./api.js";
import { Colours } from "./colours.js";
import { byId } from "./dom.js";
import { Options } from "./form.js";
import { counted, listJourneys } from "./journeys.js";
import { MapView } from "./map.js";
import { PlaceField } from "./places.js";

const ENDS = /** @type {const} */ (["from", "to"]);

/** @param {string | Error} message */
function say(message) {
  const status = byId("status", HTMLParagraphElement);
  status.textContent = message instanceof Error ? message.message : message;
  status.classList.toggle("error", message instanceof Error);
}

class App {
  #list = byId("journeys", HTMLOListElement);
  #requests = { plan: new Latest(), docks: new Latest(), hulls: new Latest(), reach: new Latest() };
  #places = { from: this.#field("from"), to: this.#field("to") };
  #colours;
  #options;
  #map;

  /** @param {Region} region */
  constructor(region) {
    byId("region", HTMLSpanElement).textContent = region.name;
    this.#colours = new Colours(region);
    this.#options = new Options(region, this.#colours);
    this.#map = new MapView(region, this.#colours, (at, end) => this.#pick(at, end));
    const form = byId("form", HTMLFormElement);
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("change", ({ target }) => {
      if (!(target instanceof Element) || target.closest(".place")) return;
      if (target.closest("#layers")) this.#showLayers();
      else this.#ask();
    });
    byId("swap", HTMLButtonElement).addEventListener("click", () => this.#swap());
  }

  /** Shows what the address asks for. */
  restore() {
    const shared = new URLSearchParams(location.search);
    this.#options.restore(shared);
    for (const end of ENDS) this.#places[end].set(shared.get(end) ?? "");
    this.#showLayers();
    this.#plan().catch(say);
  }

  /** @param {End} end */
  #field(end) {
    const chosen = (/** @type {Location | undefined} */ location) => {
      this.#map.pin(end, location);
      this.#ask();
    };
    return new PlaceField(end, chosen, say);
  }

  /**
   * The first click sets the origin, and every later one the target.
   * @param {L.LatLng} at
   * @param {End} end
   */
  #pick({ lat, lng: lon }, end = this.#places.from.place ? "to" : "from") {
    const name = `${lat.toFixed(5)},${lon.toFixed(5)}`;
    this.#places[end].set(name);
    this.#map.pin(end, { name, lat, lon });
    this.#ask();
  }

  #swap() {
    const { from, to } = this.#places;
    const { place, name } = from;
    from.set(to.place, to.name);
    to.set(place, name);
    for (const end of ENDS) this.#map.pin(end);
    this.#ask();
  }

  get #question() {
    const { from, to } = this.#places;
    return { from: from.place, to: to.place, ...this.#options.when, ...this.#options.rules };
  }

  #ask() {
    this.#share();
    this.#plan().catch(say);
    this.#showReach().catch(say);
  }

  #share() {
    const given = Object.entries(this.#question).filter(([, value]) => value);
    const shared = new URLSearchParams([...given, ["layers", this.#options.layers.join(",")]]);
    history.replaceState(null, "", `?${String(shared).replace(/%(2C|3A)/g, decodeURIComponent)}`);
  }

  async #plan() {
    const question = this.#question;
    this.#requests.plan.cancel();
    this.#list.replaceChildren();
    this.#map.clear("journeys");
    if (!question.from) return say("Click the map where the journey starts, or search for a stop.");
    if (!question.to) return say("Now choose where it ends.");
    say("Searching…");
    /** @type {Plan | undefined} */
    const plan = await this.#requests.plan.get("plan", question);
    if (!plan) return;
    for (const end of ENDS) {
      const field = this.#places[end];
      if (field.name === field.place && field.place.startsWith("stop:")) field.set(field.place, plan[end].name);
      this.#map.pin(end, plan[end]);
    }
    const { journeys, warnings = [] } = plan;
    const found = journeys.length > 0 ? `${counted(journeys.length, "best journey")}.` : "No journey found.";
    say([found, ...warnings].join(" "));
    listJourneys(this.#list, journeys, this.#colours, (chosen) => this.#map.showJourneys(journeys, chosen));
    this.#map.frame(journeys);
  }

  #showLayers() {
    this.#share();
    this.#showLayer("docks", {}, (docks) => this.#map.showDocks(docks)).catch(say);
    this.#showLayer("hulls", {}, (hulls) => this.#map.showHulls(hulls)).catch(say);
    this.#showReach().catch(say);
  }

  #showReach() {
    const from = this.#places.from.place;
    const parameters = { from, depart: this.#options.time, minutes: "15,30,45", ...this.#options.rules };
    return this.#showLayer("reach", from ? parameters : undefined, (areas) => this.#map.showReach(areas));
  }

  /**
   * @param {"docks" | "hulls" | "reach"} layer Also the name of its route.
   * @param {Record<string, string> | undefined} parameters None where there is nothing to ask.
   * @param {(features: GeoJSON.FeatureCollection) => void} show
   */
  async #showLayer(layer, parameters, show) {
    this.#requests[layer].cancel();
    this.#map.clear(layer);
    if (!parameters || !this.#options.layers.includes(layer)) return;
    const features = await this.#requests[layer].get(layer, parameters);
    if (features) show(features);
  }
}

get("region").then((region) => new App(region).restore()).catch(say);
