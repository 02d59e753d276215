//! A small SVG map of an operator: its docks and hull, over the stops around them.

use std::collections::BTreeSet;

use crate::model::{BoundingBox, Coord, Plane};

const SIZE: [f64; 2] = [360.0, 270.0];
const MARGIN: f64 = 24.0;
const MIN_METRES_PER_PIXEL: f64 = 2.0;
/// Stops and vertices are thinned to one in a square of this many pixels.
const GRAIN: i32 = 3;

struct View {
    plane: Plane,
    metres_per_pixel: f64,
}

impl View {
    fn around(bounds: BoundingBox) -> Self {
        let BoundingBox { min, max } = bounds;
        let centre = Coord { lat: min.lat.midpoint(max.lat), lon: min.lon.midpoint(max.lon) };
        let plane = Plane::at(centre);
        let needed = |axis: usize| plane.project(max)[axis] / (SIZE[axis] / 2.0 - MARGIN);
        Self { plane, metres_per_pixel: needed(0).max(needed(1)).max(MIN_METRES_PER_PIXEL) }
    }

    fn pixel(&self, at: Coord) -> Option<[i32; 2]> {
        let [east, north] = self.plane.project(at).map(|metres| metres / self.metres_per_pixel);
        let is_inside = east.abs() < SIZE[0] / 2.0 && north.abs() < SIZE[1] / 2.0;
        is_inside.then_some([(SIZE[0] / 2.0 + east) as i32, (SIZE[1] / 2.0 - north) as i32])
    }

    /// A path whose round line caps are the dots.
    fn dots(&self, class: &str, places: &[Coord], grain: i32) -> String {
        let mut taken = BTreeSet::new();
        let pixels = places.iter().filter_map(|&at| self.pixel(at));
        let spaced = pixels.filter(|pixel| taken.insert(pixel.map(|value| value / grain)));
        let path: String = spaced.map(|[x, y]| format!("M{x} {y}h0")).collect();
        format!(r#"<path class="{class}" d="{path}"/>"#)
    }

    fn scale_bar(&self) -> String {
        let metres = 10f64.powf((self.metres_per_pixel * SIZE[0] / 3.0).log10().floor());
        let (length, y) = ((metres / self.metres_per_pixel).round(), SIZE[1] - 8.0);
        let label =
            if metres < 1000.0 { format!("{metres} m") } else { format!("{} km", metres / 1000.0) };
        let x = 14.0 + length;
        format!(
            r#"<path class="scale" d="M8 {y}h{length}"/><text x="{x}" y="{y}" dy="4">{label}</text>"#
        )
    }
}

/// Empty when there is nothing to draw.
pub fn draw(stops: &[Coord], outline: &[Coord], hull: &[Coord], docks: &[Coord]) -> String {
    let bounds = BoundingBox::around(hull.iter().chain(docks).copied());
    if bounds.is_empty() {
        return String::new();
    }
    let view = View::around(bounds);
    let corners = outline.iter().filter_map(|&at| view.pixel(at));
    let corners: String = corners.map(|[x, y]| format!("{x},{y} ")).collect();
    let [width, height] = SIZE;
    [
        format!(r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="Docks and hull">"#),
        format!(r#"<polygon points="{corners}"/>"#),
        view.dots("stops", stops, GRAIN),
        view.dots("hull", hull, GRAIN),
        view.dots("docks", docks, 1),
        view.scale_bar(),
        "</svg>".into(),
    ]
    .concat()
}
