//! The colours of still pictures. The viewer's style sheet repeats them, beside a dark set.

pub(super) const PAPER: &str = "#ffffff";
/// Where a robot's body may be, but not its centre.
pub(super) const FLOOR: &str = "#e9edf3";
pub(super) const FREE_SPACE: &str = "#fbfcfe";
pub(super) const OBSTACLE: &str = "#566176";
/// Walls, outlines and text.
pub(super) const INK: &str = "#2b3445";
/// Edges of a graph.
pub(super) const FAINT: &str = "#aab6c8";

/// Marks of trouble.
pub(super) const ALARM: &str = "#c81e1e";

/// Hues that stand out on both light and dark ground.
pub(super) const ROBOTS: [&str; 10] = [
    "#3b82f6", "#f97316", "#10b981", "#ec4899", "#8b5cf6", "#eab308", "#06b6d4", "#ef4444",
    "#74b816", "#c254e0",
];

/// The colours of the start and the goal of a robot. Unless they belong together, all starts have
/// one colour and all goals another.
pub(super) fn ends(index: usize, is_paired: bool) -> [&'static str; 2] {
    if is_paired {
        [robot(index); 2]
    } else {
        [robot(0), robot(1)]
    }
}

/// The colour of a robot.
pub(super) fn robot(index: usize) -> &'static str {
    ROBOTS[index % ROBOTS.len()]
}
