//! A team's plan: the graph with each robot's route, and who supports whom, from where and when.

use std::collections::{BTreeMap, BTreeSet};

use super::layout;
use super::palette::{self, FAINT, INK, PAPER};
use super::shapes::numbers;
use super::svg::{Frame, Svg};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point};
use crate::graph::Vertex;
use crate::team::{self, Problem, Step};

const RISK: &str = "#fbd5d0";
const MARGIN: f64 = 48.0;
const LINE_HEIGHT: f64 = 22.0;
const COLUMN_WIDTH: f64 = 470.0;
/// In a larger graph, nodes are dots and only those that take part in a support are numbered.
const MOST_LABELLED_NODES: usize = 80;

/// Where the robots stand, and the step that they take from there.
type Transition<'a> = (&'a [Vertex], &'a Step);

/// One robot's crossing of a risky edge, with another's help.
struct Support {
    /// Counted from 1.
    step: usize,
    receiver: usize,
    supporter: usize,
    /// The edge, in the direction in which it is crossed.
    ends: [Vertex; 2],
    /// Where the supporter stands.
    support_node: Vertex,
}

/// The page, on which all points are pixels.
struct Page<'a> {
    svg: Svg,
    problem: &'a Problem,
    nodes: Vec<Point>,
    node_radius: f64,
    is_large: bool,
}

/// An SVG picture of the plan that `steps` make. Nodes without positions are placed automatically.
///
/// # Errors
/// [`Error::Invalid`] if the steps fail [`team::check`].
pub fn team_svg(problem: &Problem, steps: &[Step]) -> Result<String> {
    let cost = team::check(problem, steps).map_err(|fault| Error::invalid("", fault))?;
    let positions = match problem.graph().positions() {
        Some(positions) => positions.to_vec(),
        None => layout::spread(problem.graph()),
    };
    let mut frame = Frame::new(Bounds::of(positions.iter().copied()), MARGIN);
    frame.size.x = frame.size.x.max(2.0 * (COLUMN_WIDTH + MARGIN));

    let afters = steps.iter().map(|step| &step.positions[..]);
    let befores = std::iter::once(problem.starts()).chain(afters);
    let transitions: Vec<Transition> = befores.zip(steps).collect();
    let supports = supports_of(&transitions);

    // The title, the key, a line of air above and below, and the supports in two columns.
    let caption_lines = 4 + supports.len().div_ceil(2);
    let size = frame.size + Point::new(0.0, LINE_HEIGHT * caption_lines as f64);
    // Costs are shown as `f32`, which hides the rounding of their sums.
    let title = format!(
        "Cost {}, robots {}, steps {}",
        cost as f32,
        problem.robots(),
        steps.len()
    );
    let is_large = positions.len() > MOST_LABELLED_NODES;
    let mut page = Page {
        svg: Svg::new(size, &title, PAPER),
        problem,
        nodes: positions.iter().map(|&place| frame.pixel(place)).collect(),
        node_radius: if is_large { 2.0 } else { 12.0 },
        is_large,
    };
    page.draw_edges();
    page.draw_routes(&transitions);
    for support in &supports {
        page.draw_support(support);
    }
    page.draw_nodes();
    if is_large {
        page.label_supports(&supports);
    } else {
        page.label_nodes_and_edges();
    }
    page.draw_robots();
    let corner = Point::new(MARGIN, frame.size.y + LINE_HEIGHT / 2.0);
    page.write_caption(corner, &title, &supports);
    Ok(page.svg.finish())
}

fn supports_of(transitions: &[Transition]) -> Vec<Support> {
    let mut supports = Vec::new();
    for (step, (before, after)) in (1..).zip(transitions) {
        for &(receiver, supporter) in &after.supports {
            supports.push(Support {
                step,
                receiver,
                supporter,
                ends: [before[receiver], after.positions[receiver]],
                support_node: before[supporter],
            });
        }
    }
    supports
}

impl Page<'_> {
    fn node(&self, node: Vertex) -> Point {
        self.nodes[node as usize]
    }

    fn draw_edges(&mut self) {
        let band = format!(
            r#"stroke="{RISK}" stroke-width="{}""#,
            self.node_radius + 2.0
        );
        for edge in self.problem.edges() {
            if edge.supported_cost.is_some() {
                self.svg
                    .line(self.node(edge.from), self.node(edge.to), &band);
            }
        }
        let plain = format!(r#"stroke="{FAINT}""#);
        for edge in self.problem.edges() {
            self.svg
                .line(self.node(edge.from), self.node(edge.to), &plain);
        }
    }

    /// Robots that cross the same edge the same way run side by side, on their right.
    fn draw_routes(&mut self, transitions: &[Transition]) {
        let mut lanes: BTreeMap<[Vertex; 2], Vec<usize>> = BTreeMap::new();
        for (before, after) in transitions {
            for (robot, (&from, &to)) in before.iter().zip(&after.positions).enumerate() {
                if from != to {
                    lanes.entry([from, to]).or_default().push(robot);
                }
            }
        }
        for (ends, robots) in lanes {
            let [from, to] = ends.map(|node| self.node(node));
            let along = (to - from).unit();
            let width = (self.node_radius / robots.len() as f64).clamp(1.0, 3.5);
            for (lane, robot) in robots.into_iter().enumerate() {
                let shift = along.perp() * (width * (lane as f64 + 0.6));
                let color = palette::robot(robot);
                let style = format!(r#"stroke="{color}" stroke-width="{:.1}""#, 0.8 * width);
                self.svg.line(from + shift, to + shift, &style);
                self.svg
                    .arrowhead(from.lerp(to, 0.75) + shift, along, 1.5 * width, color);
            }
        }
    }

    /// A dashed bow from the support node, in the supporter's colour, to a dot on the edge, in the
    /// receiver's.
    fn draw_support(&mut self, support: &Support) {
        let [from, to] = support.ends.map(|node| self.node(node));
        let source = self.node(support.support_node);
        // Crossings of one edge in successive steps get dots in different places.
        let target = from.lerp(to, 0.3 + 0.1 * (support.step % 4) as f64);
        let bend = source.lerp(target, 0.5) + (target - source).perp() * 0.2;
        let [[x0, y0], [x1, y1], [x2, y2]] = [source, bend, target].map(numbers);
        let [giver, taker] = [support.supporter, support.receiver].map(palette::robot);
        let (width, radius) = if self.is_large {
            (1.0, 3.0)
        } else {
            (2.0, 7.0)
        };
        self.svg.push(format_args!(
            r#"<path d="M{x0} {y0}Q{x1} {y1} {x2} {y2}" fill="none" stroke="{giver}" stroke-width="{width}" stroke-dasharray="3 5"><title>{}</title></path>"#,
            support.describe()
        ));
        let style = format!(
            r#"fill="{taker}" stroke="{giver}" stroke-width="{}""#,
            width + 1.0
        );
        self.svg.circle(target, radius, &style);
    }

    fn draw_nodes(&mut self) {
        let style = format!(r#"fill="{PAPER}" stroke="{INK}""#);
        for &node in &self.nodes {
            self.svg.circle(node, self.node_radius, &style);
        }
    }

    /// Numbers, above their dots, the nodes that take part in a support.
    fn label_supports(&mut self, supports: &[Support]) {
        let nodes: BTreeSet<Vertex> = supports
            .iter()
            .flat_map(|support| [support.support_node, support.ends[0], support.ends[1]])
            .collect();
        for node in nodes {
            let place = self.node(node) + Point::new(0.0, -7.0);
            self.svg.label(place, 8.0, INK, &node.to_string());
        }
    }

    fn label_nodes_and_edges(&mut self) {
        for (node, &place) in self.nodes.iter().enumerate() {
            self.svg.label(place, 12.0, INK, &node.to_string());
        }
        for edge in self.problem.edges() {
            let [from, to] = [edge.from, edge.to].map(|node| self.node(node));
            let costs = match edge.supported_cost {
                Some(supported) => format!("{}/{}", edge.cost as f32, supported as f32),
                None => (edge.cost as f32).to_string(),
            };
            let place = from.lerp(to, 0.5) + (to - from).unit().perp() * 18.0;
            self.svg.label(place, 11.0, palette::OBSTACLE, &costs);
        }
    }

    /// Starts and goals stand round their node, so that those which share one stay apart.
    fn draw_robots(&mut self) {
        let mut badges: BTreeMap<Vertex, u32> = BTreeMap::new();
        for (nodes, is_start) in [(self.problem.starts(), true), (self.problem.goals(), false)] {
            for (robot, &node) in nodes.iter().enumerate() {
                let earlier = badges.entry(node).or_default();
                // In radians: the first is at the upper left, and the others follow clockwise.
                let direction = Point::from_angle(0.95 * f64::from(*earlier) - 2.3);
                *earlier += 1;
                let place = self.node(node) + direction * (self.node_radius + 9.0);
                self.badge(place, robot, is_start);
            }
        }
    }

    fn write_caption(&mut self, corner: Point, title: &str, supports: &[Support]) {
        let row = |index: usize| corner + Point::new(0.0, LINE_HEIGHT * index as f64);
        self.svg
            .text(row(0), r#"font-size="16" font-weight="bold""#, title);
        let key = "Filled: a robot's start. Hollow: its goal. Red band: a risky edge, cost/supported cost. \
                   Dashed: support, from the supporter's node to the crossing.";
        self.svg.text(row(1), r#"font-size="12""#, key);
        let rows = supports.len().div_ceil(2);
        for (index, support) in supports.iter().enumerate() {
            let place =
                row(2 + index % rows) + Point::new(8.0 + COLUMN_WIDTH * (index / rows) as f64, 8.0);
            self.badge(place, support.supporter, true);
            self.svg.arrowhead(
                place + Point::new(16.0, 0.0),
                Point::new(1.0, 0.0),
                4.0,
                INK,
            );
            self.badge(place + Point::new(32.0, 0.0), support.receiver, true);
            self.svg.text(
                place + Point::new(48.0, 0.0),
                r#"font-size="12""#,
                &support.describe(),
            );
        }
    }

    /// A disc with a robot's number.
    fn badge(&mut self, place: Point, robot: usize, is_filled: bool) {
        let color = palette::robot(robot);
        let (fill, ink) = if is_filled {
            (color, PAPER)
        } else {
            (PAPER, INK)
        };
        self.svg.circle(
            place,
            8.0,
            &format!(r#"fill="{fill}" stroke="{color}" stroke-width="2""#),
        );
        self.svg.label(place, 10.0, ink, &robot.to_string());
    }
}

impl Support {
    fn describe(&self) -> String {
        let Self {
            step,
            receiver,
            supporter,
            ends: [from, to],
            support_node,
        } = self;
        format!(
            "Step {step}: robot {supporter} at node {support_node} supports robot {receiver} from {from} to {to}"
        )
    }
}
