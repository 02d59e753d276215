//! A bounded queue, and the threads that search.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::service::{Service, Version, locked};
use crate::query::Planner;

/// What a request is answered with.
pub struct Worker<'a> {
    pub service: &'a Service,
    pub version: &'a Version,
    pub planner: Planner<'a>,
}

pub type Job = Box<dyn FnOnce(&mut Worker) + Send>;

pub struct Queue {
    jobs: Mutex<VecDeque<Job>>,
    capacity: usize,
    changed: Condvar,
}

impl Queue {
    pub fn new(capacity: usize) -> Self {
        Self { jobs: Mutex::default(), capacity, changed: Condvar::new() }
    }

    /// Whether there was room.
    pub fn offer(&self, job: Job) -> bool {
        let mut jobs = locked(&self.jobs);
        if jobs.len() >= self.capacity {
            return false;
        }
        jobs.push_back(job);
        drop(jobs);
        self.changed.notify_one();
        true
    }

    pub fn waiting(&self) -> usize {
        locked(&self.jobs).len()
    }

    pub fn wake_all(&self) {
        // Without the lock, a thread between its check and its wait would sleep on.
        let _jobs = locked(&self.jobs);
        self.changed.notify_all();
    }

    /// Waits for a job for as long as `is_wanted` holds.
    fn take(&self, is_wanted: impl Fn() -> bool) -> Option<Job> {
        let mut jobs = locked(&self.jobs);
        while is_wanted() {
            if let Some(job) = jobs.pop_front() {
                return Some(job);
            }
            jobs = self.changed.wait(jobs).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

/// Works for ever, and starts afresh after a new version or a panic.
pub fn work(service: &Service) {
    loop {
        let version = service.current();
        let mut worker = Worker { service, version: &version, planner: version.region.planner() };
        while let Some(job) = service.queue.take(|| Arc::ptr_eq(&version, &service.current())) {
            if catch_unwind(AssertUnwindSafe(|| job(&mut worker))).is_err() {
                break;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_refuses_until_a_job_is_taken() {
        let queue = Queue::new(2);
        let offer = || queue.offer(Box::new(|_| {}));
        assert_eq!([offer(), offer(), offer()], [true, true, false]);
        assert!(queue.take(|| false).is_none());
        assert!(queue.take(|| true).is_some());
        assert_eq!([offer(), offer()], [true, false]);
    }
}
