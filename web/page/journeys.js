/** @import { Journey, Leg } from "./types" */
/** @import { Colours } from "./colours.js" */
import { element } from "./dom.js";

/**
 * The region's clock time, whatever the browser's zone.
 * @param {string} time
 */
const clock = (time) => time.slice(11, 16);

/**
 * The difference of the clock times that are shown, so that the two never disagree.
 * @param {{ departure: string, arrival: string }} span
 */
function duration({ departure, arrival }) {
  const [start, end] = [departure, arrival].map((time) => Math.floor(Date.parse(time) / 60_000));
  const [hours, minutes] = [Math.floor((end - start) / 60), (end - start) % 60];
  return [hours && `${hours} h`, minutes && `${minutes} min`].filter(Boolean).join(" ") || "under 1 min";
}

/** @param {number} metres */
const distance = (metres) => (metres < 1000 ? `${metres} m` : `${(metres / 1000).toFixed(1)} km`);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/**
 * What to do, and the details.
 * @param {Leg} leg
 * @returns {[string, string]}
 */
export function describe(leg) {
  const took = duration(leg);
  const way = `${distance(leg.distance_m)}, ${took}`;
  switch (leg.mode) {
    case "walk":
      return [`Walk to ${leg.to.name}`, way];
    case "bike":
      return [`Ride to ${leg.to.name}`, way];
    case "pickup":
      return [`Rent from ${leg.operator}`, ""];
    case "dropoff":
      return [`Return the ${leg.operator} bike`, ""];
    case "transit": {
      const details = [
        leg.headsign && `towards ${leg.headsign}`,
        `${counted((leg.stops?.length ?? 0) + 1, "stop")}, ${took}`,
        leg.operator && `with the ${leg.operator} bike on board`,
      ];
      const line = leg.vehicle === "other" ? leg.route : `${leg.vehicle} ${leg.route}`;
      return [`Take ${line} to ${leg.to.name}`, details.filter(Boolean).join(", ")];
    }
  }
}

/**
 * @param {Journey} journey
 * @param {[number, number]} axis The instants at its ends, which all timelines share.
 * @param {Colours} colours
 */
function timeline(journey, [start, end], colours) {
  const share = (/** @type {string} */ time) => (100 * (Date.parse(time) - start)) / (end - start || 1);
  const moving = journey.legs.filter(({ mode }) => mode !== "pickup" && mode !== "dropoff");
  const bars = moving.map((leg) => {
    const bar = element("span", `bar ${leg.mode}`, element("span", "", leg.route ?? leg.operator ?? ""));
    bar.classList.toggle("carrying", leg.mode === "transit" && leg.operator !== undefined);
    bar.title = describe(leg)[0];
    bar.style.left = `${share(leg.departure)}%`;
    bar.style.width = `${share(leg.arrival) - share(leg.departure)}%`;
    bar.style.setProperty("--colour", colours.ofLeg(leg));
    bar.style.setProperty("--bike", colours.ofOperator(leg.operator));
    return bar;
  });
  return element("span", "timeline", ...bars);
}

/** @param {Journey} journey */
function headline({ departure, arrival, trips, rentals }) {
  const days = (Date.parse(arrival.slice(0, 10)) - Date.parse(departure.slice(0, 10))) / 864e5;
  const times = `${clock(departure)} – ${clock(arrival)}${days > 0 ? ` +${days}` : ""}`;
  const counts = counted(trips, "trip") + (rentals > 0 ? `, ${counted(rentals, "rental")}` : "");
  const parts = [element("strong", "", times), element("span", "", duration({ departure, arrival }))];
  return element("span", "headline", ...parts, element("span", "counts", counts));
}

/**
 * @param {Leg} leg
 * @param {Colours} colours
 */
function legRow(leg, colours) {
  const [action, details] = describe(leg);
  const text = element("div", "", action, element("small", "", details));
  const row = element("li", `leg ${leg.mode}`, element("time", "", clock(leg.departure)), text);
  row.style.setProperty("--colour", colours.ofLeg(leg));
  return row;
}

/**
 * Fills the list, and selects the journey that takes the least time.
 * @param {HTMLElement} list
 * @param {Journey[]} journeys
 * @param {Colours} colours
 * @param {(journey: Journey) => void} selected
 */
export function listJourneys(list, journeys, colours, selected) {
  const start = Math.min(...journeys.map(({ departure }) => Date.parse(departure)));
  const end = Math.max(...journeys.map(({ arrival }) => Date.parse(arrival)));
  const cards = journeys.map((journey) => ({
    journey,
    button: element("button", "", headline(journey), timeline(journey, [start, end], colours)),
    legs: element("ol", "legs", ...journey.legs.map((leg) => legRow(leg, colours))),
  }));
  const select = (/** @type {Journey} */ chosen) => {
    for (const { journey, button, legs } of cards) {
      button.ariaExpanded = String(journey === chosen);
      legs.hidden = journey !== chosen;
    }
    selected(chosen);
  };
  for (const { journey, button } of cards) button.addEventListener("click", () => select(journey));
  list.replaceChildren(...cards.map(({ button, legs }) => element("li", "journey", button, legs)));
  if (journeys.length > 0) select(journeys.reduce((a, b) => (b.duration_s < a.duration_s ? b : a)));
}
