//! A second opinion that shares no code with the library: every tangent of every pair of circles,
//! each tested against every wall, and `pathfinding` for the search and the assignment.

use std::f64::consts::TAU;

use discplan::{Obstacle, Point, Polygon, Workspace};
use ordered_float::OrderedFloat;
use pathfinding::prelude::{Matrix, dijkstra_all, kuhn_munkres_min};

/// A segment with a thickness.
type Wall = (Point, Point, f64);

fn walls(workspace: &Workspace) -> Vec<Wall> {
    let edges = |polygon: &Polygon| -> Vec<Wall> {
        polygon
            .rings()
            .flat_map(|ring| (0..ring.len()).map(|k| (ring[k], ring[(k + 1) % ring.len()], 0.0)))
            .collect()
    };
    let obstacles = workspace
        .obstacles()
        .iter()
        .flat_map(|obstacle| match obstacle {
            Obstacle::Polygon(polygon) => edges(polygon),
            Obstacle::Disc { center, radius } => vec![(*center, *center, *radius)],
            Obstacle::Wall(points) => points
                .windows(2)
                .map(|pair| (pair[0], pair[1], 0.0))
                .collect(),
            _ => unreachable!(),
        });
    obstacles
        .chain(workspace.boundary().into_iter().flat_map(edges))
        .collect()
}

fn cross(u: Point, v: Point) -> f64 {
    u.x * v.y - u.y * v.x
}

fn foot(p: Point, a: Point, b: Point) -> Point {
    let along = ((p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y)) / a.distance(b).powi(2);
    if a == b {
        a
    } else {
        a + (b - a) * along.clamp(0.0, 1.0)
    }
}

fn segment_distance(a: Point, b: Point, c: Point, d: Point) -> f64 {
    let straddles =
        |a: Point, b: Point, c: Point, d: Point| cross(b - a, c - a) * cross(b - a, d - a) < -1e-18;
    let ends =
        [(a, c, d), (b, c, d), (c, a, b), (d, a, b)].map(|(p, a, b)| foot(p, a, b).distance(p));
    if straddles(a, b, c, d) && straddles(c, d, a, b) {
        0.0
    } else {
        ends.into_iter().fold(f64::MAX, f64::min)
    }
}

fn on_circle(center: Point, radius: f64, angle: f64) -> Point {
    center + Point::new(angle.cos(), angle.sin()) * radius
}

/// The distance from a wall's spine to an arc: it is least at an end, a crossing, or towards the spine's nearest parts.
fn arc_distance(center: Point, radius: f64, begin: f64, sweep: f64, a: Point, b: Point) -> f64 {
    let mut targets = vec![a, b, foot(center, a, b)];
    if a != b {
        let along = (b - a) / a.distance(b);
        let aside = cross(along, a - center);
        let (nearest, half) = (
            center + Point::new(-along.y, along.x) * aside,
            (radius * radius - aside * aside).max(0.0).sqrt(),
        );
        targets.extend([nearest + along * half, nearest - along * half]);
    }
    let angles = targets
        .iter()
        .map(|target| ((target.y - center.y).atan2(target.x - center.x) - begin).rem_euclid(TAU));
    let points = angles
        .filter(|&angle| angle < sweep)
        .chain([0.0, sweep])
        .map(|angle| on_circle(center, radius, begin + angle));
    points
        .map(|point| foot(point, a, b).distance(point))
        .fold(f64::MAX, f64::min)
}

/// The distance from `point` to the nearest wall.
pub fn clearance(workspace: &Workspace, point: Point) -> f64 {
    walls(workspace)
        .iter()
        .map(|&(a, b, thickness)| foot(point, a, b).distance(point) - thickness)
        .fold(f64::MAX, f64::min)
}

/// The shortest distances from `starts` to `goals`, for coordinates of ordinary size.
pub fn distances(
    workspace: &Workspace,
    radius: f64,
    starts: &[Point],
    goals: &[Point],
) -> Vec<Vec<Option<f64>>> {
    let (walls, tolerance) = (walls(workspace), 1e-9 * radius);
    let mut circles: Vec<(Point, f64)> = starts
        .iter()
        .chain(goals)
        .map(|&point| (point, 0.0))
        .collect();
    let terminals = circles.len();
    for circle in walls
        .iter()
        .flat_map(|&(a, b, thickness)| [(a, radius + thickness), (b, radius + thickness)])
    {
        if !circles.contains(&circle) {
            circles.push(circle);
        }
    }
    let mut edges: Vec<Vec<(usize, OrderedFloat<f64>)>> = vec![Vec::new(); terminals];
    let mut stops: Vec<Vec<(f64, usize)>> = vec![Vec::new(); circles.len()];
    let join = |edges: &mut Vec<Vec<_>>, a: usize, b: usize, length: f64| {
        edges[a].push((b, OrderedFloat(length)));
        edges[b].push((a, OrderedFloat(length)));
    };
    for (i, j) in (0..circles.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let ((p, r), (q, s)) = (circles[i], circles[j]);
        let (apart, towards) = (p.distance(q), (q.y - p.y).atan2(q.x - p.x));
        for (flip, side) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            if (r - flip * s).abs() > apart + tolerance || (apart == 0.0 && j >= terminals) {
                continue;
            }
            let angle = if apart == 0.0 {
                0.0
            } else {
                towards + side * ((r - flip * s) / apart).clamp(-1.0, 1.0).acos()
            };
            let angles = [angle, if flip > 0.0 { angle } else { angle + TAU / 2.0 }];
            let (from, to) = (on_circle(p, r, angles[0]), on_circle(q, s, angles[1]));
            if walls.iter().all(|&(a, b, thickness)| {
                segment_distance(from, to, a, b) >= radius + thickness - tolerance
            }) {
                let [a, b] = [(i, angles[0]), (j, angles[1])].map(|(circle, angle)| {
                    if circle < terminals {
                        return circle;
                    }
                    stops[circle].push((angle.rem_euclid(TAU), edges.len()));
                    edges.push(Vec::new());
                    edges.len() - 1
                });
                join(&mut edges, a, b, from.distance(to));
            }
        }
    }
    for (&(center, size), stops) in circles.iter().zip(&mut stops) {
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (k, &(begin, a)) in stops.iter().enumerate() {
            let (end, b) = stops
                .get(k + 1)
                .copied()
                .unwrap_or((stops[0].0 + TAU, stops[0].1));
            if walls.iter().all(|&(p, q, thickness)| {
                arc_distance(center, size, begin, end - begin, p, q)
                    >= radius + thickness - tolerance
            }) {
                join(&mut edges, a, b, size * (end - begin));
            }
        }
    }
    let row = |start: usize| {
        let reached = dijkstra_all(&start, |&node| edges[node].iter().copied());
        (starts.len()..terminals)
            .map(|goal| reached.get(&goal).map(|found| found.1.0))
            .collect()
    };
    (0..starts.len()).map(row).collect()
}

/// The least sum over one entry of each row and column; `None` if the missing entries forbid one.
pub fn cheapest_assignment(costs: &[Vec<Option<f64>>]) -> Option<f64> {
    if costs.is_empty() {
        return Some(0.0);
    }
    let scale = 1e12
        / costs
            .iter()
            .flatten()
            .flatten()
            .fold(f64::MIN_POSITIVE.sqrt(), |most, cost| cost.abs().max(most));
    let whole = costs.iter().map(|row| {
        row.iter()
            .map(|cost| cost.map_or(1 << 52, |cost| (cost * scale) as i64))
    });
    let (_, columns) = kuhn_munkres_min(&Matrix::from_rows(whole).unwrap());
    columns
        .iter()
        .zip(costs)
        .map(|(&column, row)| row[column])
        .sum()
}
