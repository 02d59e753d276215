//! Works through a stream on several threads, and keeps its order.

use std::sync::Mutex;
use std::sync::mpsc::sync_channel;

/// How many results a thread can be ahead of the consumer.
const AHEAD: usize = 8;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct Threads {
    /// How many searches run at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.map_or_else(cores, usize::from)
    }
}

/// Each thread makes its own `worker`. The work ends early when `consume` returns.
pub fn in_order<Job, Done: Send, Worker: FnMut(Job) -> Done, Outcome>(
    threads: usize,
    jobs: impl Iterator<Item = Job> + Send,
    worker: impl Fn() -> Worker + Sync,
    consume: impl FnOnce(&mut dyn Iterator<Item = Done>) -> Outcome,
) -> Outcome {
    let (queue, pending) = sync_channel(AHEAD * threads);
    let jobs = Mutex::new(jobs.fuse());
    std::thread::scope(|scope| {
        for _ in 0..threads {
            let (queue, jobs, worker) = (queue.clone(), &jobs, &worker);
            // A job's place in the queue is taken under the lock that hands it out.
            let next = move || {
                let mut jobs = jobs.lock().ok()?;
                let (job, (done, result)) = (jobs.next()?, sync_channel(1));
                queue.send(result).ok().map(|()| (job, done))
            };
            scope.spawn(move || {
                let mut work = worker();
                while next().is_some_and(|(job, done)| done.send(work(job)).is_ok()) {}
            });
        }
        drop(queue);
        consume(&mut pending.into_iter().map_while(|result| result.recv().ok()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_an_endless_stream() {
        let uneven = |job: u64| {
            (0..job % 7).fold(job, |job, _| {
                std::thread::yield_now();
                job
            })
        };
        let first: Vec<_> = in_order(4, 0.., || uneven, |done| done.take(500).collect());
        assert_eq!(first, Vec::from_iter(0..500));
    }
}
