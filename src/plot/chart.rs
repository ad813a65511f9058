//! Curves to SVG.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

/// plotters rounds to whole units, which would roughen a chirp, so the picture is drawn this much too large.
const ZOOM: u32 = 8;
const WIDTH: u32 = 860;
const LEGEND_WIDTH: u32 = 140;

/// Okabe and Ito's colours, which stay apart for colour-blind readers. Later curves repeat them, dashed.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(86, 180, 233),
    RGBColor(204, 121, 167),
];

pub struct Curve {
    pub label: String,
    pub points: Vec<(f64, f64)>,
    /// Whether the others are to be compared with this one, which is then black and dashed.
    pub is_reference: bool,
    /// Extra width, in half pixels, so that it shows from under the curves that are drawn on top.
    pub underlay: u32,
}

pub struct Axes {
    pub x_label: String,
    pub y_label: String,
    /// Whether the y values are logarithms to base 10.
    pub is_logarithmic: bool,
    pub curves: Vec<Curve>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size * ZOOM).into()
}

/// The panels, one above the other, or in two columns if there are many.
pub fn svg(title: &str, panels: &[Axes]) -> Result<String, DrawingAreaErrorKind<std::io::Error>> {
    let columns = if panels.len() > 3 { 2 } else { 1 };
    let rows = panels.len().div_ceil(columns);
    let (mut svg, width, height) = (String::new(), if columns == 1 { WIDTH } else { 1240 }, 220 + 240 * rows as u32);
    {
        let root = SVGBackend::with_string(&mut svg, (width * ZOOM, height * ZOOM)).into_drawing_area();
        root.fill(&WHITE)?;
        let body = root.margin(10 * ZOOM, 0, 0, 0).titled(title, font(18))?;
        // All the panels have the same curves, so one legend serves.
        let (body, legend) = body.split_horizontally((width - LEGEND_WIDTH) * ZOOM);
        body.split_evenly((rows, columns)).iter().zip(panels).try_for_each(|(area, panel)| draw(area, panel))?;
        panels.iter().take(1).try_for_each(|panel| draw_legend(&legend, &panel.curves))?;
        root.present()?;
    }
    let size = |zoom: u32| format!("width=\"{}\" height=\"{}\"", width * zoom, height * zoom);
    Ok(svg.replacen(&size(ZOOM), &size(1), 1))
}

/// A range around the values, with some room, even if they are all the same.
fn range(values: impl Iterator<Item = f64>, room: f64) -> std::ops::Range<f64> {
    let (least, greatest) = super::extremes(values);
    match greatest - least {
        length if length > 1e-12 * greatest.abs() && length > 1e-200 => least - room * length..greatest + room * length,
        length if length >= 0.0 => least - least.abs().max(1.0)..least + least.abs().max(1.0),
        _ => -1.0..1.0,
    }
}

/// Ticks come with the rounding errors of their steps, even the one at zero.
fn tick(value: f64, axis: &std::ops::Range<f64>) -> String {
    let value = if value.abs() < 1e-9 * (axis.end - axis.start) { 0.0 } else { value };
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    let plain = rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs());
    if plain { format!("{}", rounded + 0.0) } else { format!("{rounded:e}") }.replace('-', "−")
}

fn power_of_ten(exponent: f64) -> String {
    let raised = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(c.to_digit(10).unwrap_or(10) as usize).unwrap_or('⁻');
    let is_whole = (exponent - exponent.round()).abs() < 1e-9;
    let digits: String = (exponent.round() as i32).to_string().chars().map(raised).collect();
    if is_whole { format!("10{digits}") } else { String::new() }
}

fn draw(area: &Area, panel: &Axes) -> Drawn {
    let is_drawable = |(x, y): &(f64, f64)| x.abs() < 1e200 && y.abs() < 1e200;
    let drawable = |curve: &Curve| curve.points.iter().copied().filter(is_drawable).collect();
    let curves: Vec<Vec<(f64, f64)>> = panel.curves.iter().map(drawable).collect();

    let x = range(curves.iter().flatten().map(|point| point.0), 0.0);
    let y = range(curves.iter().flatten().map(|point| point.1), 0.05);
    // Logarithms are cut off below, and what is cut off should lie on the axis.
    let y = if panel.is_logarithmic { y.start + (y.end - y.start) * 0.05 / 1.1..y.end } else { y };
    // Only whole decades have labels, and two must be in sight.
    let y = if panel.is_logarithmic && y.end - y.start < 2.5 { y.start.floor() - 0.01..y.end.ceil() + 0.01 } else { y };
    let mut builder = ChartBuilder::on(area);
    builder.margin(12 * ZOOM).x_label_area_size(42 * ZOOM).y_label_area_size(78 * ZOOM);
    let mut chart = builder.build_cartesian_2d(x.clone(), y.clone())?;
    (chart.configure_mesh().max_light_lines(0).bold_line_style(BLACK.mix(0.1).stroke_width(ZOOM)))
        .axis_style(BLACK.stroke_width(ZOOM))
        .set_all_tick_mark_size(4 * ZOOM)
        .x_desc(&panel.x_label)
        .y_desc(&panel.y_label)
        .label_style(font(15))
        .axis_desc_style(font(17))
        .y_labels(9)
        .x_label_formatter(&|&value| tick(value, &x))
        .y_label_formatter(&|&value| if panel.is_logarithmic { power_of_ten(value) } else { tick(value, &y) })
        .draw()?;

    for (at, (curve, points)) in panel.curves.iter().zip(curves).enumerate() {
        match stroke(at, curve) {
            (style, Some(dash)) => chart.draw_series(DashedLineSeries::new(points, dash, 4 * ZOOM, style))?,
            (style, None) => chart.draw_series(LineSeries::new(points, style))?,
        };
    }
    Ok(())
}

/// A curve's style, and the length of its dashes if it has any.
fn stroke(at: usize, curve: &Curve) -> (ShapeStyle, Option<u32>) {
    let rounds = (at / COLOURS.len()) as u32;
    if curve.is_reference {
        return (BLACK.stroke_width(ZOOM + 2), Some(5 * ZOOM));
    }
    let width = 2 * ZOOM - 2 + curve.underlay * ZOOM / 2;
    (COLOURS[at % COLOURS.len()].stroke_width(width), (12 * ZOOM).checked_div(rounds.pow(2)))
}

fn draw_legend(area: &Area, curves: &[Curve]) -> Drawn {
    let zoomed = |x: i32, y: i32| (x * ZOOM as i32, y * ZOOM as i32);
    for (at, curve) in curves.iter().enumerate() {
        let height = 22 + 19 * at as i32;
        let sample = [zoomed(0, height), zoomed(28, height)];
        match stroke(at, curve) {
            (style, Some(dash)) => area.draw(&DashedPathElement::new(sample, dash, 4 * ZOOM, style))?,
            (style, None) => area.draw(&PathElement::new(sample, style))?,
        }
        area.draw_text(&curve.label, &font(15), zoomed(35, height - 5))?;
    }
    Ok(())
}
