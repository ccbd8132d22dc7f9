//! A Python object as a policy.

mod instance;
mod method;
mod residents;

use std::sync::Arc;

use bench_runner::Observer;
use bench_runner::policies::{Access, Frames, Page, Policy, Setup};
use pyo3::prelude::*;

use crate::job::Watch;
use instance::Instance;
pub(crate) use residents::Residents;

/// No buffer holds it, so the replay ends when it is named as a victim.
const NO_PAGE: Page = Page::new(u32::MAX as usize);

pub(crate) struct PythonPolicy {
    name: &'static str,
    size: usize,
    watch: Arc<Watch>,
    /// None once it has failed or been stopped.
    instance: Option<Instance>,
}

impl PythonPolicy {
    /// `make` is `Recipe.make` of `_recipe.py`.
    pub(crate) fn new(
        name: &'static str,
        make: &Py<PyAny>,
        params: &[&'static str],
        setup: &Setup,
        watch: Arc<Watch>,
    ) -> Self {
        let start = |py: Python| {
            Instance::new(make.bind(py), params, setup).map_err(|error| watch.fail(error)).ok()
        };
        let instance = if watch.is_cancelled() { None } else { Python::attach(start) };
        Self { name, size: setup.size(), watch, instance }
    }

    /// For serving a request; none once the sweep has been stopped.
    #[inline(always)]
    fn running(&mut self) -> Option<(&mut Instance, Python<'_>)> {
        if self.watch.is_cancelled() {
            self.instance = None;
        }
        // SAFETY: the buffer serves requests only within `around_requests`, which holds the GIL.
        // docs/performance.md has the gain over `Python::attach`.
        #[allow(unsafe_code)]
        let py = unsafe { Python::assume_attached() };
        Some((self.instance.as_mut()?, py))
    }

    /// The trait has no errors, so an exception goes to the watch, which ends the sweep.
    #[cold]
    fn fail(&mut self, error: PyErr, access: Access) {
        let Self { name, size, .. } = self;
        let place = format!("in the policy {name} at size {size}, request {}", access.time);
        // Exceptions take notes from Python 3.11 on.
        Python::attach(|py| _ = error.value(py).call_method1("add_note", (place,)));
        self.watch.fail(error);
        self.instance = None;
    }
}

impl Policy for PythonPolicy {
    #[inline(always)]
    fn hit(&mut self, access: Access, _: &Frames) {
        let Some((instance, py)) = self.running() else { return };
        if let Err(error) = instance.hit(py, access) {
            self.fail(error, access);
        }
    }

    #[inline(always)]
    fn admit(&mut self, access: Access, _: &Frames) {
        let Some((instance, py)) = self.running() else { return };
        if let Err(error) = instance.admit(py, access) {
            self.fail(error, access);
        }
    }

    #[inline(always)]
    fn evict(&mut self, incoming: Access, _: &Frames) -> Page {
        let name = self.name;
        let Some((instance, py)) = self.running() else { return NO_PAGE };
        instance.evict(py, name, incoming).unwrap_or_else(|error| {
            self.fail(error, incoming);
            NO_PAGE
        })
    }

    #[inline(always)]
    fn extra_victim(&mut self) -> Option<Page> {
        self.instance.is_none().then_some(NO_PAGE)
    }

    #[inline(always)]
    fn prefetch(&self, page: Page) {
        self.instance.iter().for_each(|instance| instance.prefetch(page));
    }

    /// Taking the GIL costs far more than a call does.
    fn around_requests<T>(serve: impl FnOnce() -> T) -> T {
        Python::attach(|_| serve())
    }
}
