//! Draws a figure on any of plotters' backends.

use anyhow::Result;
use plotters::chart::SeriesAnno;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Axis;
use super::{Figure, Series, Style};

pub const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// The nominal size. Backends draw at a multiple of it, since they know only whole pixels.
pub const SIZE: (u32, u32) = (640, 440);

/// The palette of Okabe and Ito, without its faint yellow, and then Tol's wine and olive.
const COLOURS: [RGBColor; 9] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
];
const GREY: RGBColor = RGBColor(120, 120, 120);

type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<Axis, Axis>>;

pub fn draw<B: DrawingBackend<ErrorType: 'static>>(
    figure: &Figure,
    area: &DrawingArea<B, Shift>,
    scale: u32,
) -> Result<()> {
    let points = || figure.series.iter().flat_map(|series| &series.points);
    let extremes =
        points().flat_map(|(_, y)| [-1.0, 1.0].map(|side| y.value + side * y.error.unwrap_or(0.0)));
    let x_axis = Axis::around(points().map(|&(x, _)| x), figure.logarithmic[0], [0.04; 2]);
    let entries = figure.series.iter().filter(|series| !series.label.is_empty());
    let longest = entries.clone().map(|series| series.label.chars().count()).max().unwrap_or(0);
    let legend = [(0.1 + 0.015 * longest as f64).min(0.9), 0.05 + 0.055 * entries.count() as f64];
    // Makes room above the data until the legend has a free place.
    let layouts = [0.05, 0.2, 0.4, 0.7, 1.2].map(|room| {
        let y_axis = Axis::around(extremes.clone(), figure.logarithmic[1], [0.05, room]);
        (free_place(figure, &x_axis, &y_axis, legend), y_axis)
    });
    let (place, y_axis) = layouts
        .iter()
        .find(|(place, _)| longest == 0 || place.is_some())
        .unwrap_or(&layouts[0])
        .clone();

    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(area)
        .margin(10 * scale)
        .margin_right(24 * scale)
        .x_label_area_size(48 * scale)
        .y_label_area_size((42 + 9 * y_axis.label_length() as u32) * scale)
        .build_cartesian_2d(x_axis.clone(), y_axis.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(232, 232, 232).stroke_width(scale))
        .axis_style(BLACK.stroke_width(scale))
        .set_all_tick_mark_size(4 * scale)
        .label_style((FONT, 16 * scale))
        .axis_desc_style((FONT, 18 * scale))
        .x_desc(x_axis.title(&figure.labels[0]))
        .y_desc(y_axis.title(&figure.labels[1]))
        .draw()?;

    let mut used = 0;
    for series in &figure.series {
        used += usize::from(!matches!(series.style, Style::Dashed | Style::Guide));
        draw_series(&mut chart, series, used.max(1) - 1, scale)?;
    }
    if longest > 0 {
        chart
            .configure_series_labels()
            .position(place.unwrap_or(SeriesLabelPosition::UpperRight))
            .label_font((FONT, 15 * scale))
            .legend_area_size(30 * scale)
            .margin(8 * scale)
            .background_style(WHITE.mix(0.8))
            .draw()?;
    }
    Ok(area.present()?)
}

/// A place where a legend of this size, in fractions of the plot, hides no data.
fn free_place(
    figure: &Figure,
    x_axis: &Axis,
    y_axis: &Axis,
    [width, height]: [f64; 2],
) -> Option<SeriesLabelPosition> {
    use SeriesLabelPosition::{LowerLeft, LowerRight, UpperLeft, UpperMiddle, UpperRight};
    let mut ink: Vec<[f64; 2]> = Vec::new();
    for series in &figure.series {
        let place = |index: usize, side: f64| {
            let (x, y) = &series.points[index];
            [x_axis.fraction(*x), y_axis.fraction(y.value + side * y.error.unwrap_or(0.0))]
        };
        for index in 0..series.points.len() {
            // The error bar or band, and the piece of line that leads here.
            let before = if series.style == Style::Points { index } else { index.max(1) - 1 };
            let (from, to) = (place(before, -1.0), place(index, 1.0));
            ink.extend((0..=8).map(|step| {
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / 8.0)
            }));
        }
    }
    let (right, top) = (1.0 - width, 1.0 - height);
    let places = [
        (UpperRight, right, top),
        (UpperLeft, 0.0, top),
        (UpperMiddle, 0.5 * right, top),
        (LowerRight, right, 0.0),
        (LowerLeft, 0.0, 0.0),
    ];
    let is_free = |left: f64, bottom: f64| {
        !ink.iter().any(|[x, y]| {
            (left..=left + width).contains(x) && (bottom..=bottom + height).contains(y)
        })
    };
    places.into_iter().find(|&(_, left, bottom)| is_free(left, bottom)).map(|(place, ..)| place)
}

fn draw_series<'a, B: DrawingBackend<ErrorType: 'static> + 'a>(
    chart: &mut Chart<'a, B>,
    series: &Series,
    index: usize,
    scale: u32,
) -> Result<()> {
    let colour = if series.style == Style::Guide { GREY } else { COLOURS[index % COLOURS.len()] };
    let stroke =
        colour.stroke_width(if series.style == Style::Line { 3 * scale / 2 } else { scale });
    let shifted = |side: f64| {
        series.points.iter().map(move |(x, y)| (*x, y.value + side * y.error.unwrap_or(0.0)))
    };
    let unit = scale as i32;
    let line_key = move |(x, y): (i32, i32)| PathElement::new([(x, y), (x + 22 * unit, y)], stroke);
    match series.style {
        Style::Points => {
            let bars = shifted(-1.0).zip(shifted(1.0)).filter(|(low, high)| low.1 < high.1);
            chart.draw_series(bars.map(|(low, high)| PathElement::new([low, high], stroke)))?;
            let markers = shifted(0.0)
                .map(|point| EmptyElement::at(point) + Polygon::new(marker(index, unit), colour));
            let key = move |(x, y): (i32, i32)| {
                EmptyElement::at((x + 11 * unit, y)) + Polygon::new(marker(index, unit), colour)
            };
            name(chart.draw_series(markers)?, series, key);
        }
        Style::Area => {
            let key = move |(x, y): (i32, i32)| {
                Rectangle::new(
                    [(x, y - 5 * unit), (x + 22 * unit, y + 5 * unit)],
                    colour.mix(0.3).filled(),
                )
            };
            name(
                chart.draw_series([Polygon::new(
                    shifted(0.0).collect::<Vec<_>>(),
                    colour.mix(0.3),
                )])?,
                series,
                key,
            );
        }
        Style::Dashed => {
            let dashes = plotters::element::DashedPathElement::new(
                shifted(0.0).collect::<Vec<_>>(),
                6 * scale,
                4 * scale,
                stroke,
            );
            name(chart.draw_series([dashes])?, series, line_key);
        }
        Style::Line | Style::Guide => {
            if series.points.iter().any(|(_, y)| y.error.is_some()) {
                chart.draw_series([Polygon::new(
                    shifted(-1.0).chain(shifted(1.0).rev()).collect::<Vec<_>>(),
                    colour.mix(0.25),
                )])?;
            }
            let pieces = monotonic_pieces(shifted(0.0).collect()).into_iter();
            name(
                chart.draw_series(pieces.map(|piece| PathElement::new(piece, stroke)))?,
                series,
                line_key,
            );
        }
    }
    Ok(())
}

/// Cuts a curve wherever it turns back, since plotters draws a long spike at so sharp a corner.
fn monotonic_pieces(points: Vec<(f64, f64)>) -> Vec<Vec<(f64, f64)>> {
    let mut pieces: Vec<Vec<(f64, f64)>> = Vec::new();
    for point in points {
        match pieces.last_mut() {
            None => pieces.push(vec![point]),
            Some(piece) => match piece[..] {
                [.., before, last] if (last.0 - before.0) * (point.0 - last.0) < 0.0 => {
                    pieces.push(vec![last, point])
                }
                _ => piece.push(point),
            },
        }
    }
    pieces
}

/// Enters a series in the legend, if it has a label.
fn name<'a, B: DrawingBackend, Key: IntoDynElement<'a, B, (i32, i32)>>(
    drawn: &mut SeriesAnno<'a, B>,
    series: &Series,
    key: impl Fn((i32, i32)) -> Key + 'a,
) {
    if !series.label.is_empty() {
        drawn.label(&series.label).legend(key);
    }
}

/// A disc, a triangle, a square or a diamond, so that series differ in more than colour.
fn marker(index: usize, unit: i32) -> Vec<(i32, i32)> {
    let (corners, turn, radius): (u32, f64, f64) =
        [(16, 0.0, 3.6), (3, 0.0, 4.8), (4, 0.5, 4.4), (4, 0.0, 4.4)][index % 4];
    let corner = |corner: u32| {
        let angle = std::f64::consts::TAU * (f64::from(corner) + turn) / f64::from(corners);
        let length = radius * f64::from(unit);
        ((length * angle.sin()).round() as i32, (-length * angle.cos()).round() as i32)
    };
    (0..corners).map(corner).collect()
}
