// The parts of /openapi.json that the page reads.

export type End = "from" | "to";

export interface Location {
  name: string;
  lat: number;
  lon: number;
}

export interface Leg {
  mode: "walk" | "pickup" | "bike" | "transit" | "dropoff";
  operator?: string;
  route?: string;
  vehicle?: string;
  headsign?: string;
  from: Location;
  to: Location;
  departure: string;
  arrival: string;
  distance_m: number;
  stops?: Location[];
  geometry: [number, number][];
}

export interface Journey {
  departure: string;
  arrival: string;
  duration_s: number;
  trips: number;
  rentals: number;
  legs: Leg[];
}

export interface Plan {
  from: Location;
  to: Location;
  journeys: Journey[];
  warnings?: string[];
}

export interface Stop extends Location {
  place: string;
}

export interface Region {
  name: string;
  built_at: string;
  timezone: string;
  first_date: string;
  last_date: string;
  bounds: [number, number, number, number];
  operators: { name: string; brand: string }[];
  attribution: string[];
  live: { id: string; default: boolean }[];
  tiles?: { url: string; attribution: string };
}

export interface StreetTile {
  extent: number;
  streets: number[][];
  paths: number[][];
  stops: [number, number][];
}
