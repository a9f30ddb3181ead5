//! Set cover.

use hufflane_logic::search::Options;
use hufflane_logic::set_cover::{Error, Problem, Question};
use hufflane_logic::spanning_tree::Points;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::arrays::{Cells, floats, indexes, points};
use super::worker::{Search, cover_fields, our_fault};

pyo3::create_exception!(
    hufflane.solve,
    InfeasibleError,
    PyValueError,
    "No choice of sets meets the goal."
);

enum Sets {
    Members(Cells),
    Distances(Cells, f64),
    Points { sites: Points, places: Points, reach: f64 },
}

impl Sets {
    fn of(request: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (cells, sites) = (request.getattr("cells")?, request.getattr("sites")?);
        Ok(match request.getattr("within")?.extract()? {
            None => Self::Members(cells.extract()?),
            Some(reach) if sites.is_none() => Self::Distances(cells.extract()?, reach),
            Some(reach) => {
                let places = points(&request.getattr("places")?)?;
                Self::Points { sites: points(&sites)?, places, reach }
            }
        })
    }

    fn priced(self, elements: u32, costs: Vec<f64>) -> Result<Problem, Error> {
        match self {
            Self::Members(cells) => {
                let mut sets = vec![Vec::new(); costs.len()];
                cells.iter().for_each(|(element, set, _)| sets[set as usize].push(element));
                Problem::from_sets(elements, costs.into_iter().zip(sets))
            }
            Self::Distances(cells, reach) => {
                let links = cells.iter().map(|(place, site, distance)| (site, place, distance));
                Problem::from_distances(elements, costs, links, reach)
            }
            Self::Points { sites, places, reach } => {
                Problem::from_points(sites, costs, places, reach)
            }
        }
    }
}

#[derive(FromPyObject)]
struct Terms {
    elements: u32,
    #[pyo3(from_py_with = floats)]
    costs: Vec<f64>,
    #[pyo3(from_py_with = indexes)]
    times: Vec<u32>,
    weights: Option<Vec<f64>>,
    required: Vec<u32>,
    forbidden: Vec<u32>,
    at_least: Option<f64>,
    share: Option<(u64, u64)>,
    budget: Option<f64>,
}

impl Terms {
    fn question(&self) -> Question {
        let share = self.share.map(|(parts, whole)| Question::Share(parts, whole));
        let amount = self.at_least.map(Question::AtLeast).or(self.budget.map(Question::Budget));
        amount.or(share).unwrap_or(Question::All)
    }

    fn pose(self, sets: Sets) -> Result<Problem, Error> {
        let mut problem = sets.priced(self.elements, self.costs)?;
        problem.set_times_of_each(self.times)?;
        self.weights.map(|weights| problem.set_weights(weights)).transpose()?;
        self.required.into_iter().try_for_each(|set| problem.require_set(set))?;
        self.forbidden.into_iter().try_for_each(|set| problem.forbid_set(set))?;
        Ok(problem)
    }
}

/// `describe` gives the words for an element.
fn raised(error: Error, problem: &Problem, describe: &Bound<'_, PyAny>) -> PyResult<PyErr> {
    let message = match error {
        Error::Uncoverable(element) => {
            format!("no set that may be chosen covers {}", describe.call1((element,))?)
        }
        Error::TooFewSets { element, needed, held, .. } => format!(
            "{} needs {needed} sets, and is in only {held} that may be chosen",
            describe.call1((element,))?
        ),
        Error::WeightOutOfReach { wanted, held } => {
            let [wanted, held] =
                [wanted, held].map(|weight| problem.weight_unit().in_file_units(weight));
            format!("a weight of {wanted} is asked for, and all sets together cover {held}")
        }
        Error::OutOfReach { .. } | Error::OverBudget => error.to_string(),
        Error::Check(error) => return Ok(our_fault(error)),
        error => return Ok(PyValueError::new_err(error.to_string())),
    };
    Ok(InfeasibleError::new_err(message))
}

#[pyfunction]
pub fn set_cover<'py>(
    request: &Bound<'py, PyAny>,
    search: Search,
    describe: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, sets, terms) = (request.py(), Sets::of(request)?, request.extract::<Terms>()?);
    let work = move |options: &dyn Fn() -> Option<Options>| {
        let question = terms.question();
        let problem = terms.pose(sets)?;
        let found = problem
            .answer(question, options().as_ref())
            .map(|(answer, coverage)| (problem.served_by(&answer.chosen), answer, coverage));
        Ok::<_, Error>((problem, found))
    };
    let (posed, is_interrupted) = search.run(py, work)?;
    let (problem, found) = posed.map_err(|error| PyValueError::new_err(error.to_string()))?;
    let (served_by, answer, coverage) = match found {
        Ok(found) => found,
        Err(error) => return Err(raised(error, &problem, describe)?),
    };
    let fields = cover_fields(py, answer, is_interrupted)?;
    fields.set_item("served_by", served_by)?;
    if let Some(coverage) = coverage {
        fields.set_item("covered", coverage.elements)?;
        fields.set_item("covered_weight", coverage.weight)?;
        fields.set_item("upper_bound", coverage.upper_bound)?;
    }
    Ok(fields)
}
