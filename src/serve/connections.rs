//! Accepts connections, closes idle ones, and shuts down.
//!
//! Their number stays below the limit on open files. When it is reached, the one that has been idle
//! longest makes room, so that clients which do nothing cannot lock the others out.

use std::io;
use std::pin::pin;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use super::activity::{Activity, WatchedStream};
use super::lanes::Counted;
use super::service::Service;
use super::{body, http};

/// One thread moves the bytes of about this many searching threads.
const SEARCHERS_PER_IO_THREAD: usize = 8;

/// How long after the time-out a slow client can hold up the end.
const LAST_BYTES: Duration = Duration::from_secs(2);

/// The connections that the system holds until they are accepted. The usual 128 drop a burst.
const BACKLOG: i32 = 4096;

/// A connection that has been idle for less is not evicted, as its request may be on the way.
const GRACE: Duration = Duration::from_millis(250);

/// The pause before another try, where there is no room or accepting has failed.
const PAUSE: Duration = Duration::from_millis(20);

/// A quarter of the open files, and at least so many, are left for versions and polls.
const RESERVED_FILES: u64 = 48;

pub fn serve(listener: std::net::TcpListener, service: Arc<Service>) -> io::Result<()> {
    let threads = service.options.threads.count().div_ceil(SEARCHERS_PER_IO_THREAD);
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(threads).enable_all().build()?;
    socket2::SockRef::from(&listener).listen(BACKLOG)?;
    listener.set_nonblocking(true)?;
    runtime.block_on(runtime.spawn(listen(listener, service)))?
}

async fn listen(listener: std::net::TcpListener, service: Arc<Service>) -> io::Result<()> {
    let (told_to_end, address, options) = (end_signal()?, listener.local_addr()?, &service.options);
    let (listener, router) = (TcpListener::from_std(listener)?, http::router(&service));
    let mut open = OpenConnections::at_most(options.max_connections);
    let name = service.current().region.name().to_owned();
    tracing::info!("serving {name} at http://{address}/{}", options.first_view);

    let (end, ending) = watch::channel(());
    let accepting = async {
        loop {
            let Ok((stream, _)) = listener.accept().await else {
                // Something else may have used up the files.
                open.evict_one();
                sleep(PAUSE).await;
                continue;
            };
            let activity = open.admit().await;
            open.tasks.spawn(converse(
                stream,
                activity,
                router.clone(),
                service.clone(),
                ending.clone(),
            ));
        }
    };
    tokio::select! { () = told_to_end => {}, () = accepting => {} }
    drop(listener);
    tracing::info!("finishing the running requests");
    _ = end.send(());
    let patience = Duration::from_secs_f64(options.timeout_s) + LAST_BYTES;
    _ = timeout(patience, async { while open.tasks.join_next().await.is_some() {} }).await;
    Ok(())
}

/// Dropping the connection drops the request that it has in work, which stops its search.
async fn converse(
    stream: TcpStream,
    activity: Arc<Activity>,
    router: Router,
    service: Arc<Service>,
    mut ending: watch::Receiver<()>,
) {
    let _open = Counted::among(&service.metrics.connections);
    _ = stream.set_nodelay(true);
    let (routes, stream) =
        (TowerToHyperService::new(router), WatchedStream(stream, activity.clone()));
    let answer = service_fn(|request| async {
        let request = body::receive(request).await?;
        let Ok(response) = activity.clone().working_on(routes.call(request)).await;
        hyper::Result::Ok(response)
    });
    let mut connection = pin!(http1::Builder::new().serve_connection(TokioIo::new(stream), answer));
    loop {
        tokio::select! {
            biased;
            _ = &mut connection => return,
            Ok(()) = ending.changed() => connection.as_mut().graceful_shutdown(),
            () = activity.lapse(Duration::from_secs_f64(service.options.idle_s)) => return,
            () = activity.evicted.notified() => {
                if activity.idle_for() >= GRACE {
                    service.metrics.evictions.fetch_add(1, Relaxed);
                    return;
                }
            }
        }
    }
}

struct OpenConnections {
    most: usize,
    tasks: JoinSet<()>,
    /// Also of some that have ended.
    activities: Vec<Weak<Activity>>,
}

impl OpenConnections {
    fn at_most(wanted: u32) -> Self {
        let room = |files: u64| files.saturating_sub(RESERVED_FILES.max(files / 4)).max(1);
        let most = open_file_limit().map_or(u64::MAX, room).min(wanted.into()) as usize;
        if most < wanted as usize {
            tracing::info!("the limit on open files leaves room for {most} connections");
        }
        Self { most, tasks: JoinSet::new(), activities: Vec::new() }
    }

    /// Waits until there is room for one more.
    async fn admit(&mut self) -> Arc<Activity> {
        while self.tasks.try_join_next().is_some() {}
        while self.tasks.len() >= self.most {
            self.evict_one();
            _ = timeout(PAUSE, self.tasks.join_next()).await;
        }
        if self.activities.len() > 2 * self.tasks.len() {
            self.activities.retain(|activity| activity.strong_count() > 0);
        }
        let activity = Arc::new(Activity::new());
        self.activities.push(Arc::downgrade(&activity));
        activity
    }

    fn evict_one(&self) {
        let idlest =
            self.activities.iter().filter_map(Weak::upgrade).max_by_key(|it| it.idle_for());
        idlest.iter().for_each(|activity| activity.evicted.notify_one());
    }
}

#[cfg(unix)]
fn open_file_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Nofile).current
}

#[cfg(not(unix))]
fn open_file_limit() -> Option<u64> {
    None
}

#[cfg(unix)]
fn end_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut term, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! { _ = term.recv() => {}, _ = interrupt.recv() => {} }
    })
}

#[cfg(not(unix))]
fn end_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}
