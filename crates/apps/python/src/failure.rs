//! Errors on their way to becoming Python exceptions.

use std::any::Any;
use std::path::PathBuf;

use pedway_core::SiteError;
use pedway_core::diagnostics::error_message;
use pedway_jobs::JobError;
use pyo3::{PyErr, import_exception};

import_exception!(pedway._errors, PedwayError);
import_exception!(pedway._errors, BadValueError);
import_exception!(pedway._errors, MissingFileError);
import_exception!(pedway._errors, ResultsExistError);

/// The program's message, and the exception that is to carry it. It needs no interpreter.
pub(crate) struct Failure {
    message: String,
    exception: fn(String) -> PyErr,
}

impl Failure {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { message: message.to_string(), exception: PedwayError::new_err }
    }

    pub(crate) fn bad_value(message: impl ToString) -> Self {
        Self { message: message.to_string(), exception: BadValueError::new_err }
    }

    pub(crate) fn of_panic(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(format!("pedway has a bug ({text}); please report it with the input"))
    }

    /// Makes it a `FileNotFoundError` if it is about one of `inputs` that is not there.
    pub(crate) fn among(self, inputs: &[PathBuf]) -> Self {
        let is_named = |input: &&PathBuf| self.message.contains(&*input.to_string_lossy());
        match inputs.iter().filter(is_named).any(|input| input.try_exists().is_ok_and(|it| !it)) {
            true => Self { exception: MissingFileError::new_err, ..self },
            false => self,
        }
    }
}

impl<E: Into<JobError>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        let exception: fn(String) -> PyErr = match &error {
            JobError::Usage(_) | JobError::Site(SiteError::Invalid { .. }) => {
                BadValueError::new_err
            }
            JobError::Site(SiteError::Unreadable { path, .. }) if !path.exists() => {
                MissingFileError::new_err
            }
            _ if error.is_in_the_way() => ResultsExistError::new_err,
            _ => PedwayError::new_err,
        };
        Self { message: error_message(&error), exception }
    }
}

impl From<Failure> for PyErr {
    fn from(Failure { message, exception }: Failure) -> Self {
        exception(message)
    }
}
