//! Flags whose value is one of the library's named choices.

use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use discplan::{Error, Solver, mapf, team};

/// Parses the name of one of `choices`, and lists them all in the help and the completions.
pub fn one_of<T>(choices: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}

/// As [`one_of`], with what each is for in the long help.
pub fn one_explained<T>(
    choices: &[T],
    name: fn(T) -> &'static str,
    purpose: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Copy + Send + Sync + 'static,
{
    let value = |&choice: &T| PossibleValue::new(name(choice)).help(purpose(choice));
    PossibleValuesParser::new(choices.iter().map(value)).try_map(|name| name.parse::<T>())
}

pub fn plan_solver_purpose(solver: Solver) -> &'static str {
    match solver {
        Solver::Auto => {
            "The one that suits the scene and the objective, then others if it gives up"
        }
        Solver::Standalone => "Near-optimal length, for unlabeled robots that stand well apart",
        Solver::Geometric => "Short paths with detours and steps aside; for tight packs",
        Solver::SpaceTime => "Early arrivals, with robots that pass and follow each other",
        Solver::Graph(solver) => graph_solver_purpose(solver),
        _ => "",
    }
}

pub fn graph_solver_purpose(solver: mapf::Solver) -> &'static str {
    use mapf::Solver::*;
    match solver {
        Lacam => "LaCAM* with improvement: the best on graphs, for thousands of agents",
        Carp => "One agent after another on a graph: quick, but may fail",
        Drrt => "Discrete RRT with CARP: for graph problems that defeat every order of agents",
        MrDrrt => "The original discrete RRT: a baseline, for about ten agents",
        MaRrtStar => "Multi-agent RRT*: a baseline, for a handful of agents in the open",
        IsMaRrtStar => "MA-RRT* with samples near the agents' own paths",
        MaRrtStarPf => "MA-RRT* with a potential field that leads out of dead ends",
        IsMaRrtStarPf => "MA-RRT* with both informed samples and the potential field",
        _ => "",
    }
}

pub fn team_solver_purpose(solver: team::Solver) -> &'static str {
    use team::Solver::*;
    match solver {
        Auto => "The cheapest plan if time allows, or else the best found, with a bound",
        Optimal => "The cheapest plan, or none",
        Naive => "Each robot alone, with no support: a baseline",
        JsgUcs => "Uniform-cost search of the joint state graph: optimal, for small teams",
        JsgAstar => "A* on the joint state graph: optimal, for small teams",
        Ces => "The cheapest plan within --uses supports",
        Rhoc => "Pairs plan --horizon steps at a time: quick, with no guarantee",
        _ => "",
    }
}
