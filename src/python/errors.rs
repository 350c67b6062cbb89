//! The crate's errors as the exceptions of `discplan._errors`.

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::import_exception;
use pyo3::prelude::*;

use crate::error::{Error, InvalidInput};
use crate::motion::Failure;
use crate::verify;

import_exception!(discplan._errors, InvalidInputError);
import_exception!(discplan._errors, InvalidPlanError);
import_exception!(discplan._errors, NoSolutionError);
import_exception!(discplan._errors, GaveUpError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        match error {
            Error::Invalid(InvalidInput { file, place, cause }) => {
                InvalidInputError::new_err((cause, place, file.map(|file| file.into_os_string())))
            }
            Error::NoSolution(_) => NoSolutionError::new_err(message),
            Error::GaveUp(_) => GaveUpError::new_err(message),
            Error::Cancelled => PyKeyboardInterrupt::new_err(()),
            // Given a number, OSError picks its subclass, such as FileNotFoundError.
            Error::Io { file, source } => match source.raw_os_error() {
                Some(number) => {
                    PyOSError::new_err((number, source.kind().to_string(), file.into_os_string()))
                }
                None => PyOSError::new_err(message),
            },
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let places: Vec<_> = failure.places.iter().map(|at| (at.x, at.y)).collect();
        let arguments = (failure.error.to_string(), failure.robots, places);
        match failure.error {
            Error::NoSolution(_) => NoSolutionError::new_err(arguments),
            Error::GaveUp(_) => GaveUpError::new_err(arguments),
            other => other.into(),
        }
    }
}

pub(super) fn invalid_plan(fault: verify::Fault) -> PyErr {
    InvalidPlanError::new_err((
        fault.to_string(),
        fault.robots,
        fault.time,
        fault.place.map(|at| (at.x, at.y)),
    ))
}

/// The fault of a plan on a graph, whose time is a step.
pub(super) fn invalid_steps(fault: impl ToString, step: Option<usize>) -> PyErr {
    InvalidPlanError::new_err((fault.to_string(), Vec::<usize>::new(), step))
}
