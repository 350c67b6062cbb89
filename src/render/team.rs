//! A team's plan: the graph with each robot's route, and who supports whom, from where and when.

use std::collections::BTreeMap;

use super::palette::{self, FAINT, INK, PAPER};
use super::svg::{Frame, Number, Svg};
use crate::geometry::{Bounds, Point};
use crate::graph::Vertex;
use crate::team::{self, Problem, Step};
use crate::{Error, Result};

const RISK: &str = "#fbd5d0";
const MARGIN: f64 = 48.0;
const LINE_HEIGHT: f64 = 22.0;
const COLUMN_WIDTH: f64 = 470.0;
/// In a larger graph, nodes are dots and only those that take part in a support are numbered.
const MOST_LABELLED_NODES: usize = 80;

struct Support {
    step: usize,
    receiver: usize,
    supporter: usize,
    ends: [Vertex; 2],
    post: Vertex,
}

/// The page, on which all points are pixels.
struct Page<'a> {
    svg: Svg,
    problem: &'a Problem,
    nodes: Vec<Point>,
    node_radius: f64,
}

/// An SVG picture of the plan that `steps` make. Nodes without positions are placed automatically.
///
/// # Errors
/// [`Error::Invalid`] if the steps fail [`team::check`].
pub fn team_svg(problem: &Problem, steps: &[Step]) -> Result<String> {
    let cost = team::check(problem, steps).map_err(|fault| Error::invalid("", fault))?;
    let positions = problem
        .graph()
        .positions()
        .map_or_else(|| super::layout::spread(problem.graph()), <[_]>::to_vec);
    let mut frame = Frame::new(Bounds::of(positions.iter().copied()), MARGIN);
    frame.size.x = frame.size.x.max(2.0 * (COLUMN_WIDTH + MARGIN));

    let befores =
        std::iter::once(problem.starts()).chain(steps.iter().map(|step| &step.positions[..]));
    let transitions: Vec<_> = befores.zip(steps).collect();
    let mut supports = Vec::new();
    for (step, (before, after)) in (1..).zip(&transitions) {
        supports.extend(after.supports.iter().map(|&(receiver, supporter)| {
            let ends = [before[receiver], after.positions[receiver]];
            Support {
                step,
                receiver,
                supporter,
                ends,
                post: before[supporter],
            }
        }));
    }

    let caption_lines = 4 + supports.len().div_ceil(2);
    let size = frame.size + Point::new(0.0, LINE_HEIGHT * caption_lines as f64);
    let title = format!(
        "Cost {}, robots {}, steps {}",
        cost as f32,
        problem.robots(),
        steps.len()
    );
    let mut page = Page {
        svg: Svg::new(size, &title, PAPER),
        problem,
        nodes: positions
            .iter()
            .map(|&position| frame.pixel(position))
            .collect(),
        node_radius: if positions.len() > MOST_LABELLED_NODES {
            2.0
        } else {
            12.0
        },
    };
    page.draw_edges();
    page.draw_routes(&transitions);
    supports
        .iter()
        .for_each(|support| page.draw_support(support));
    page.draw_nodes(&supports);
    page.draw_robots();
    page.write_caption(
        Point::new(MARGIN, frame.size.y + LINE_HEIGHT / 2.0),
        &title,
        &supports,
    );
    Ok(page.svg.finish())
}

impl Page<'_> {
    fn node(&self, node: Vertex) -> Point {
        self.nodes[node as usize]
    }

    fn is_large(&self) -> bool {
        self.nodes.len() > MOST_LABELLED_NODES
    }

    fn draw_edges(&mut self) {
        let band = self.node_radius + 2.0;
        for edge in self
            .problem
            .edges()
            .iter()
            .filter(|edge| edge.supported_cost.is_some())
        {
            self.line(
                self.node(edge.from),
                self.node(edge.to),
                &format!(r#"stroke="{RISK}" stroke-width="{band}""#),
            );
        }
        for edge in self.problem.edges() {
            self.line(
                self.node(edge.from),
                self.node(edge.to),
                &format!(r#"stroke="{FAINT}""#),
            );
        }
    }

    /// Robots that cross the same edge the same way run side by side, on their right.
    fn draw_routes(&mut self, transitions: &[(&[Vertex], &Step)]) {
        let mut lanes: BTreeMap<[Vertex; 2], Vec<usize>> = BTreeMap::new();
        for (before, after) in transitions {
            for robot in (0..before.len()).filter(|&robot| before[robot] != after.positions[robot])
            {
                lanes
                    .entry([before[robot], after.positions[robot]])
                    .or_default()
                    .push(robot);
            }
        }
        for (ends, robots) in lanes {
            let [from, to] = ends.map(|node| self.node(node));
            let (along, width) = (
                (to - from).unit(),
                (self.node_radius / robots.len() as f64).clamp(1.0, 3.5),
            );
            for (lane, robot) in robots.into_iter().enumerate() {
                let (shift, colour) = (
                    along.perp() * (width * (lane as f64 + 0.6)),
                    palette::robot(robot),
                );
                self.line(
                    from + shift,
                    to + shift,
                    &format!(r#"stroke="{colour}" stroke-width="{:.1}""#, 0.8 * width),
                );
                self.arrowhead(from.lerp(to, 0.75) + shift, along, 1.5 * width, colour);
            }
        }
    }

    /// A dashed bow from the post, in the supporter's colour, to a dot on the edge, in the receiver's.
    fn draw_support(&mut self, support: &Support) {
        let [from, to] = support.ends.map(|node| self.node(node));
        let (post, target) = (
            self.node(support.post),
            from.lerp(to, 0.3 + 0.1 * (support.step % 4) as f64),
        );
        let bend = post.lerp(target, 0.5) + (target - post).perp() * 0.2;
        let ([x0, y0], [x1, y1], [x2, y2]) = (numbers(post), numbers(bend), numbers(target));
        let (giver, taker) = (
            palette::robot(support.supporter),
            palette::robot(support.receiver),
        );
        let (width, radius) = if self.is_large() {
            (1.0, 3.0)
        } else {
            (2.0, 7.0)
        };
        self.svg.push(format_args!(
            r#"<path d="M{x0} {y0}Q{x1} {y1} {x2} {y2}" fill="none" stroke="{giver}" stroke-width="{width}" stroke-dasharray="3 5"><title>{}</title></path>"#,
            support.describe()
        ));
        self.circle(
            target,
            radius,
            &format!(
                r#"fill="{taker}" stroke="{giver}" stroke-width="{}""#,
                width + 1.0
            ),
        );
    }

    fn draw_nodes(&mut self, supports: &[Support]) {
        for node in 0..self.nodes.len() {
            self.circle(
                self.nodes[node],
                self.node_radius,
                &format!(r#"fill="{PAPER}" stroke="{INK}""#),
            );
        }
        let mut labelled: Vec<Vertex> = (0..self.nodes.len() as Vertex).collect();
        if self.is_large() {
            labelled = supports
                .iter()
                .flat_map(|support| [support.post, support.ends[0], support.ends[1]])
                .collect();
            labelled.sort_unstable();
            labelled.dedup();
        }
        let (offset, size) = if self.is_large() {
            (Point::new(0.0, -7.0), 8.0)
        } else {
            (Point::default(), 12.0)
        };
        for node in labelled {
            self.label(self.node(node) + offset, size, INK, &node.to_string());
        }
        if self.is_large() {
            return;
        }
        for edge in self.problem.edges() {
            let (from, to) = (self.node(edge.from), self.node(edge.to));
            let supported = edge
                .supported_cost
                .map_or(String::new(), |cost| format!("/{}", cost as f32));
            let place = from.lerp(to, 0.5) + (to - from).unit().perp() * 18.0;
            self.label(
                place,
                11.0,
                palette::OBSTACLE,
                &format!("{}{supported}", edge.cost as f32),
            );
        }
    }

    /// Starts and goals stand round their node, so that those which share one stay apart.
    fn draw_robots(&mut self) {
        let mut taken: BTreeMap<Vertex, u32> = BTreeMap::new();
        for (nodes, is_start) in [(self.problem.starts(), true), (self.problem.goals(), false)] {
            for (robot, &node) in nodes.iter().enumerate() {
                let seat = f64::from(*taken.entry(node).and_modify(|seat| *seat += 1).or_default());
                let place = self.node(node)
                    + Point::from_angle(0.95 * seat - 2.3) * (self.node_radius + 9.0);
                self.badge(place, robot, is_start);
            }
        }
    }

    fn write_caption(&mut self, corner: Point, title: &str, supports: &[Support]) {
        let row = |index: usize| corner + Point::new(0.0, LINE_HEIGHT * index as f64);
        self.text(row(0), r#"font-size="16" font-weight="bold""#, title);
        let key = "Filled: a robot's start. Hollow: its goal. Red band: a risky edge, cost/supported cost. \
                   Dashed: support, from the supporter's node to the crossing.";
        self.text(row(1), r#"font-size="12""#, key);
        let rows = supports.len().div_ceil(2);
        for (index, support) in supports.iter().enumerate() {
            let place =
                row(2 + index % rows) + Point::new(8.0 + COLUMN_WIDTH * (index / rows) as f64, 8.0);
            self.badge(place, support.supporter, true);
            self.arrowhead(
                place + Point::new(16.0, 0.0),
                Point::new(1.0, 0.0),
                4.0,
                INK,
            );
            self.badge(place + Point::new(32.0, 0.0), support.receiver, true);
            self.text(
                place + Point::new(48.0, 0.0),
                r#"font-size="12""#,
                &support.describe(),
            );
        }
    }

    fn badge(&mut self, place: Point, robot: usize, is_filled: bool) {
        let colour = palette::robot(robot);
        let (fill, ink) = if is_filled {
            (colour, PAPER)
        } else {
            (PAPER, INK)
        };
        self.circle(
            place,
            8.0,
            &format!(r#"fill="{fill}" stroke="{colour}" stroke-width="2""#),
        );
        self.label(place, 10.0, ink, &robot.to_string());
    }

    fn arrowhead(&mut self, place: Point, along: Point, size: f64, colour: &str) {
        let corners = [
            along,
            along.perp() * 0.7 - along,
            -along.perp() * 0.7 - along,
        ];
        let [[x0, y0], [x1, y1], [x2, y2]] = corners.map(|corner| numbers(place + corner * size));
        self.svg.push(format_args!(
            r#"<path d="M{x0} {y0}L{x1} {y1}L{x2} {y2}Z" fill="{colour}"/>"#
        ));
    }

    fn line(&mut self, from: Point, to: Point, style: &str) {
        let ([x0, y0], [x1, y1]) = (numbers(from), numbers(to));
        self.svg
            .push(format_args!(r#"<path d="M{x0} {y0}L{x1} {y1}" {style}/>"#));
    }

    fn circle(&mut self, center: Point, radius: f64, style: &str) {
        let [x, y] = numbers(center);
        self.svg.push(format_args!(
            r#"<circle cx="{x}" cy="{y}" r="{radius}" {style}/>"#
        ));
    }

    fn label(&mut self, center: Point, size: f64, colour: &str, text: &str) {
        let [x, y] = numbers(center + Point::new(0.0, 0.35 * size));
        self.svg.push(format_args!(
            r#"<text x="{x}" y="{y}" font-size="{size}" text-anchor="middle" fill="{colour}">{text}</text>"#
        ));
    }

    fn text(&mut self, left: Point, style: &str, text: &str) {
        let [x, y] = numbers(left + Point::new(0.0, 4.0));
        self.svg.push(format_args!(
            r#"<text x="{x}" y="{y}" fill="{INK}" {style}>{text}</text>"#
        ));
    }
}

impl Support {
    fn describe(&self) -> String {
        let Self {
            step,
            receiver,
            supporter,
            ends: [from, to],
            post,
        } = self;
        format!(
            "Step {step}: robot {supporter} at node {post} supports robot {receiver} from {from} to {to}"
        )
    }
}

fn numbers(pixel: Point) -> [Number; 2] {
    [Number(pixel.x, 1), Number(pixel.y, 1)]
}
