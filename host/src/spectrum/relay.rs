//! Shares a stream of jobs among the cores, and keeps their order.
//!
//! Each worker takes a job, does it and hands it in, all on its own thread. A pipeline with a thread
//! for each step would move every sample from one core's cache to another's, which can cost as much
//! as the FFT.

use std::sync::{Mutex, mpsc};
use std::thread;

/// Runs jobs until `take` has none. `work` runs on all workers at once. `take` and `hand_in` run on
/// one at a time, and jobs are handed in in the order in which they were taken.
pub(super) fn relay<W: Send>(
    workers: &mut [W],
    take: &mut (dyn FnMut(&mut W) -> bool + Send),
    work: fn(&mut W),
    hand_in: &mut (dyn FnMut(&mut W) + Send),
) {
    // `hand_in` is the baton. Each job gets it from the one before, and passes it to the next.
    let (start, last_job) = mpsc::sync_channel(1);
    start.send(hand_in).ok();
    let queue = Mutex::new((take, last_job));
    // A lock or a channel fails only if another worker has panicked, which the scope passes on.
    let run = |worker: &mut W| -> Option<()> {
        loop {
            let (to_next, this_job) = mpsc::sync_channel(1);
            let job_before = {
                let (take, last_job) = &mut *queue.lock().ok()?;
                take(worker).then(|| std::mem::replace(last_job, this_job))?
            };
            work(worker);
            let hand_in = job_before.recv().ok()?;
            hand_in(worker);
            to_next.send(hand_in).ok()?;
        }
    };
    let Some((first, others)) = workers.split_first_mut() else { return };
    thread::scope(|scope| {
        for worker in others {
            // If the system has no thread to give, the other workers do its jobs.
            thread::Builder::new().spawn_scoped(scope, || run(worker)).ok();
        }
        run(first);
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    /// The jobs from 0 to 199, as three workers hand them in.
    fn handed_in(work: fn(&mut u64)) -> Vec<u64> {
        let (mut jobs, mut done) = (0..200, Vec::new());
        let mut take = |job: &mut u64| jobs.next().map(|next| *job = next).is_some();
        relay(&mut [0; 3], &mut take, work, &mut |job| done.push(*job));
        done
    }

    #[test]
    fn slow_jobs_are_not_overtaken() {
        let work = |job: &mut u64| {
            thread::sleep(Duration::from_micros(*job % 4 * 200));
            *job *= 2;
        };
        assert_eq!(handed_in(work), Vec::from_iter((0..400).step_by(2)));
    }

    #[test]
    fn a_worker_that_panics_leaves_none_waiting() {
        assert!(std::panic::catch_unwind(|| handed_in(|job| assert_ne!(*job, 100))).is_err());
    }
}
