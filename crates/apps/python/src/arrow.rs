//! Tables as they cross to Python, by Arrow's PyCapsule interface.

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// One or more batches with the same columns. A reader shares their memory.
#[pyclass(frozen, module = "pedway._native")]
pub(crate) struct Table {
    pub(crate) earlier: Vec<RecordBatch>,
    pub(crate) last: RecordBatch,
}

impl From<RecordBatch> for Table {
    fn from(last: RecordBatch) -> Self {
        Self { earlier: Vec::new(), last }
    }
}

#[pymethods]
impl Table {
    /// The interface lets a table keep its own schema, whatever is requested.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let batches: Vec<_> = self.earlier.iter().chain([&self.last]).cloned().map(Ok).collect();
        let reader = RecordBatchIterator::new(batches, self.last.schema());
        let stream = FFI_ArrowArrayStream::new(Box::new(reader));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}
