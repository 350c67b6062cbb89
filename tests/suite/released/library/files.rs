//! Formats, generators and pictures.

use std::fmt;
use std::io;
use std::panic::RefUnwindSafe;
use std::panic::UnwindSafe;
use std::path;
use std::str::FromStr;

use discplan::{
    Plan, Point, Result, Scene, Workspace, formats, free_space, generate, graph, mapf, render,
    roadmap, scene, team, verify,
};

fn formats_map() {
    use discplan::formats::Map as T;
    let _: fn(T) -> formats::MapFormat = |it| it.format;
    let _: fn(T) -> Workspace = |it| it.workspace;
    let _: fn(T) -> Option<f64> = |it| it.radius;
    let _: fn(T) -> Option<Vec<Point>> = |it| it.starts;
    let _: fn(T) -> Option<Vec<Point>> = |it| it.goals;
    let _: fn(T) -> bool = |it| it.labeled;
    let _: fn(T) -> f64 = |it| it.speed;
    let _: fn(T) -> Option<scene::Risk> = |it| it.risk;
    let _: fn(T) -> Option<formats::Projection> = |it| it.projection;
    let _: fn(T) -> Vec<String> = |it| it.warnings;
    let _: fn(T) -> Result<Scene> = T::into_scene;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn formats_map_format() {
    use discplan::formats::MapFormat as T;
    let _ = [
        T::Scene,
        T::Wkt,
        T::GeoJson,
        T::Ros,
        T::Dxf,
        T::Svg,
        T::DiscoPygal,
        T::Sections,
        T::MovingAi,
    ];
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + fmt::Display);
}

fn formats_map_options() {
    use discplan::formats::MapOptions as T;
    let _: fn() -> T = T::new;
    let _: fn(T, formats::Units) -> T = T::with_units;
    fn with_walkable(this: T, selector: impl Into<String>) -> T {
        T::with_walkable(this, selector)
    }
    fn with_obstacles(this: T, selector: impl Into<String>) -> T {
        T::with_obstacles(this, selector)
    }
    fn with_ignored(this: T, selector: impl Into<String>) -> T {
        T::with_ignored(this, selector)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Default + PartialEq + Eq);
}

fn formats_projection() {
    use discplan::formats::Projection as T;
    let _: fn(Point) -> Result<T> = T::new;
    let _: fn(&T) -> Point = T::origin;
    let _: fn(&T, Point) -> Result<Point> = T::to_metres;
    let _: fn(&T, Point) -> Point = T::to_degrees;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq);
}

fn formats_samples() {
    use discplan::formats::Samples as T;
    fn new<'a>(scene: &'a Scene, plan: &'a Plan, time_step: f64) -> Result<T<'a>> {
        T::new(scene, plan, time_step)
    }
    fn write_csv<'a>(
        this: &T<'a>,
        out: &mut dyn io::Write,
        projection: Option<&formats::Projection>,
    ) -> io::Result<()> {
        T::write_csv(this, out, projection)
    }
    implements!(T<'static>: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy);
}

fn formats_units() {
    use discplan::formats::Units as T;
    let _ = [T::Planar, T::Degrees];
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq + FromStr);
}

fn formats_parse_map() {
    let _: fn(&[u8], &formats::MapOptions) -> Result<formats::Map> = formats::parse_map;
}

fn formats_parse_plan() {
    let _: fn(&str) -> Result<Plan> = formats::parse_plan;
}

fn formats_parse_positions() {
    let _: fn(&[u8]) -> Result<Vec<Point>> = formats::parse_positions;
}

fn formats_parse_scene() {
    let _: fn(&str) -> Result<Scene> = formats::parse_scene;
}

fn formats_read_map() {
    fn read_map(
        file: impl AsRef<path::Path>,
        options: &formats::MapOptions,
    ) -> Result<formats::Map> {
        formats::read_map(file, options)
    }
}

fn formats_read_plan() {
    fn read_plan(file: impl AsRef<path::Path>) -> Result<Plan> {
        formats::read_plan(file)
    }
}

fn formats_read_positions() {
    fn read_positions(file: impl AsRef<path::Path>) -> Result<Vec<Point>> {
        formats::read_positions(file)
    }
}

fn formats_read_scene() {
    fn read_scene(file: impl AsRef<path::Path>) -> Result<Scene> {
        formats::read_scene(file)
    }
}

fn formats_write_atomically() {
    fn write_atomically(
        file: &path::Path,
        write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
    ) -> Result<()> {
        formats::write_atomically(file, write)
    }
}

fn formats_write_distances() {
    let _: fn(&mut dyn io::Write, &[Vec<Option<f64>>]) -> io::Result<()> = formats::write_distances;
}

fn formats_write_free_space_geojson() {
    let _: fn(
        &mut dyn io::Write,
        &free_space::FreeSpace,
        Option<&formats::Projection>,
    ) -> io::Result<()> = formats::write_free_space_geojson;
}

fn formats_write_paths_geojson() {
    let _: fn(&mut dyn io::Write, &Scene, &Plan, Option<&formats::Projection>) -> io::Result<()> =
        formats::write_paths_geojson;
}

fn formats_write_plan() {
    let _: fn(&mut dyn io::Write, &Plan) -> io::Result<()> = formats::write_plan;
}

fn formats_write_projected_scene() {
    let _: fn(&mut dyn io::Write, &Scene, Option<&formats::Projection>) -> io::Result<()> =
        formats::write_projected_scene;
}

fn formats_write_scene() {
    let _: fn(&mut dyn io::Write, &Scene) -> io::Result<()> = formats::write_scene;
}

fn formats_write_scene_geojson() {
    let _: fn(&mut dyn io::Write, &Scene, Option<&formats::Projection>) -> io::Result<()> =
        formats::write_scene_geojson;
}

fn formats_graph_map_of_scenario() {
    let _: fn(&path::Path) -> Result<Option<path::PathBuf>> = formats::graph::map_of_scenario;
}

fn formats_graph_read_problem() {
    let _: fn(&path::Path, Option<&path::Path>, Option<usize>) -> Result<mapf::Problem> =
        formats::graph::read_problem;
}

fn formats_graph_write_graphml() {
    let _: fn(&mut dyn io::Write, &graph::Graph) -> io::Result<()> = formats::graph::write_graphml;
}

fn formats_graph_write_movingai_map() {
    let _: fn(&mut dyn io::Write, &mapf::Problem) -> io::Result<()> =
        formats::graph::write_movingai_map;
}

fn formats_graph_write_movingai_scenario() {
    let _: fn(&mut dyn io::Write, &mapf::Problem, &str) -> io::Result<()> =
        formats::graph::write_movingai_scenario;
}

fn formats_graph_write_paths_json() {
    let _: fn(&mut dyn io::Write, &mapf::Problem, &mapf::Outcome) -> io::Result<()> =
        formats::graph::write_paths_json;
}

fn formats_graph_write_paths_text() {
    let _: fn(&mut dyn io::Write, &mapf::Problem, &mapf::Outcome) -> io::Result<()> =
        formats::graph::write_paths_text;
}

fn formats_graph_write_problem_yaml() {
    let _: fn(&mut dyn io::Write, &mapf::Problem) -> io::Result<()> =
        formats::graph::write_problem_yaml;
}

fn formats_graph_write_roadmap() {
    let _: fn(&mut dyn io::Write, &roadmap::Roadmap, Option<&mapf::Conflicts>) -> io::Result<()> =
        formats::graph::write_roadmap;
}

fn formats_graph_write_route_graph() {
    let _: fn(&mut dyn io::Write, &graph::Graph) -> io::Result<()> =
        formats::graph::write_route_graph;
}

fn formats_team_stated_plan() {
    use discplan::formats::team::StatedPlan as T;
    let _: fn(T) -> Vec<team::Step> = |it| it.steps;
    let _: fn(T) -> Option<f64> = |it| it.cost;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn formats_team_parse_problem() {
    let _: fn(&str) -> Result<team::Problem> = formats::team::parse_problem;
}

fn formats_team_read_plan() {
    fn read_plan(file: impl AsRef<path::Path>) -> Result<formats::team::StatedPlan> {
        formats::team::read_plan(file)
    }
}

fn formats_team_read_problem() {
    fn read_problem(file: impl AsRef<path::Path>) -> Result<team::Problem> {
        formats::team::read_problem(file)
    }
}

fn formats_team_write_plan() {
    let _: fn(&mut dyn io::Write, &team::Plan) -> io::Result<()> = formats::team::write_plan;
}

fn formats_team_write_problem() {
    let _: fn(&mut dyn io::Write, &team::Problem) -> io::Result<()> = formats::team::write_problem;
}

fn generate_layout() {
    use discplan::generate::Layout as T;
    let _: fn() -> T = T::open;
    let _: fn() -> T = T::clutter;
    let _: fn() -> T = T::transfer;
    let _: fn(T, usize) -> T = T::with_triangles;
    let _: fn(&T, f64, &generate::Placement) -> Result<Scene> = T::scene;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq);
}

fn generate_placement() {
    use discplan::generate::Placement as T;
    let _: fn(usize) -> T = T::new;
    let _: fn(T, f64) -> T = T::with_spacing;
    let _: fn(T, bool) -> T = T::with_labeled;
    let _: fn(T, u64) -> T = T::with_seed;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq);
}

fn generate_scatter() {
    let _: fn(&Workspace, f64, &generate::Placement) -> Result<Scene> = generate::scatter;
}

fn generate_graphs_spanning_steps() {
    let _: usize = generate::graphs::SPANNING_STEPS;
}

fn generate_graphs_obstacle_grid() {
    let _: fn(usize, f64, usize, u64) -> Result<mapf::Problem> = generate::graphs::obstacle_grid;
}

fn generate_graphs_random_agents() {
    let _: fn(&mapf::Problem, usize, u64) -> Result<mapf::Problem> =
        generate::graphs::random_agents;
}

fn generate_graphs_spanning_grid() {
    let _: fn(usize, usize, usize, u64) -> Result<mapf::Problem> = generate::graphs::spanning_grid;
}

fn generate_graphs_swap_tree() {
    let _: fn(usize, u64) -> Result<mapf::Problem> = generate::graphs::swap_tree;
}

fn generate_team_density() {
    use discplan::generate::team::Density as T;
    let _ = [T::Sparse, T::Moderate, T::Dense];
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq);
}

fn generate_team_family() {
    use discplan::generate::team::Family as T;
    let _: fn(T) -> usize = |it| it.nodes;
    let _: fn(T) -> usize = |it| it.robots;
    let _: fn(T) -> generate::team::Density = |it| it.density;
    let _: fn(T) -> Option<usize> = |it| it.risky_edges;
    let _: fn(T) -> usize = |it| it.support_nodes;
    let _: fn(usize, usize, generate::team::Density) -> T = T::new;
    let _: fn(&T, u64) -> Result<team::Problem> = T::generate;
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + PartialEq + Eq);
}

fn render_format() {
    use discplan::render::Format as T;
    let _ = [T::Svg, T::AnimatedSvg, T::Png, T::Html];
    fn of(file: impl AsRef<path::Path>) -> Result<T> {
        T::of(file)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone + Copy + PartialEq + Eq);
}

fn render_picture() {
    use discplan::render::Picture as T;
    let _: fn(&Scene, Option<&Plan>) -> Result<T> = T::of_scene;
    let _: fn(&Scene, Option<&Plan>) -> Result<T> = T::of_scene_y_down;
    let _: fn(&mapf::Problem, Option<&mapf::Outcome>, Option<f64>) -> Result<T> = T::of_agents;
    let _: fn(T, &graph::Graph) -> T = T::with_roadmap;
    let _: fn(T, &verify::Fault) -> T = T::with_fault;
    fn with_title(this: T, title: impl Into<String>) -> T {
        T::with_title(this, title)
    }
    let _: fn(&T, render::Format) -> Result<Vec<u8>> = T::encode;
    fn save(this: &T, file: impl AsRef<path::Path>) -> Result<()> {
        T::save(this, file)
    }
    implements!(T: Send + Sync + UnwindSafe + RefUnwindSafe + fmt::Debug + Clone);
}

fn render_team_svg() {
    let _: fn(&team::Problem, &[team::Step]) -> Result<String> = render::team_svg;
}
