//! Serves MCP over Streamable HTTP: takes a port, accepts connections, and drains them at shutdown.

pub(crate) mod auth;
mod challenge;
mod connections;
mod faults;
mod options;
mod origins;
pub(crate) mod rejection;
mod reply;
mod router;
mod sessions;
mod splice;

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::server::routes::Routes;
use crate::transport::signal::stop_requested;
use crate::{Error, Handler};
use auth::Auth;
use connections::{Connection, Connections};
pub use options::HttpOptions;
use router::Router;

/// Longer than the 60 s of nginx and of common load balancers, so that they close first.
const IDLE_TIMEOUT: Duration = Duration::from_secs(75);
/// How long open connections get to hear `Connection: close` before idle ones are closed.
const LAME_DUCK: Duration = Duration::from_secs(1);

/// A server that has its port, and has not begun to serve.
pub struct HttpServer {
    listener: TcpListener,
    address: SocketAddr,
    router: Arc<Router>,
    open: Arc<Connections>,
}

impl Handler {
    /// Takes the port, so that you can learn the address before [`HttpServer::serve`].
    ///
    /// # Errors
    ///
    /// Fails if the port is taken, an option is not valid, or the address is beyond loopback and
    /// nothing authenticates callers.
    pub async fn bind(self, options: HttpOptions) -> Result<HttpServer, Error> {
        let router = Router::new(self, &options)?;
        let (host, port) = (options.host.trim_matches(['[', ']']), options.port);
        let fault = |error: std::io::Error| faults::cannot_listen(host, port, error);
        let addresses: Vec<SocketAddr> = tokio::net::lookup_host((host, port)).await.map_err(fault)?.collect();
        if matches!(router.auth, Auth::Open)
            && !options.allow_unauthenticated
            && !addresses.iter().all(|address| address.ip().is_loopback())
        {
            return Err(faults::open_to_all(host));
        }
        if matches!(router.auth, Auth::Open | Auth::Token(_)) && !router.handler.routes().scopes.is_empty() {
            tracing::warn!("some tools name OAuth scopes, but OAuth is not configured, so every caller may use them");
        }
        if router.auth.authenticator().is_some_and(|own| !own.steps_up())
            && leaves_guests_as_they_are(&router.handler.routes())
        {
            tracing::warn!("a guest sees only public tools, so no client will ever ask it to sign in; set `step-up`");
        }
        let listener = TcpListener::bind(addresses.as_slice()).await.map_err(fault)?;
        Ok(HttpServer {
            address: listener.local_addr().map_err(fault)?,
            listener,
            router: Arc::new(router),
            open: Connections::new(options.max_connections),
        })
    }
}

/// Whether some tools need a token, and a guest is shown none of them.
fn leaves_guests_as_they_are(routes: &Routes) -> bool {
    let mut guarded = routes.by_name.values().filter(|route| !route.is_public()).peekable();
    routes.has_public && guarded.peek().is_some() && guarded.all(|route| route.scope_sets().all(|set| !set.is_empty()))
}

impl HttpServer {
    /// The address that it listens on. The MCP endpoint is `/mcp` there.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// Serves until SIGTERM or Ctrl-C, then lets the calls in flight finish.
    pub fn serve(self) -> impl Future<Output = ()> + Send {
        self.serve_until(stop_requested())
    }

    /// Serves until `stop` ends, then lets the calls in flight finish.
    pub async fn serve_until(self, stop: impl Future<Output = ()>) {
        let Self { listener, router, open, .. } = self;
        let (connections, close_idle) = (TaskTracker::new(), CancellationToken::new());
        let serve = |stream: TcpStream, peer: SocketAddr| {
            if let Some(counted) = open.admit() {
                connections.spawn(connection(stream, peer, Arc::clone(&router), counted, close_idle.clone()));
            }
        };
        let mut stop = std::pin::pin!(stop);
        loop {
            tokio::select! {
                () = &mut stop => break,
                accepted = listener.accept() => match accepted {
                    Ok((stream, peer)) => {
                        serve(stream, peer);
                        if open.is_full() {
                            // The connection that made room has yet to close.
                            tokio::task::yield_now().await;
                        }
                    }
                    Err(_) if open.evict() => tokio::time::sleep(Duration::from_millis(1)).await,
                    // Most often the process is out of file descriptors, until some connections end.
                    Err(error) => {
                        tracing::warn!(%error, "cannot accept a connection");
                        tokio::time::sleep(Duration::from_millis(100)).await;
                    }
                },
            }
        }
        tracing::info!("draining");
        router.draining.store(true, Ordering::Relaxed);
        // Closing the listener resets what the kernel has accepted for us, so that is taken first.
        if let Ok(listener) = listener.into_std() {
            let waiting: Vec<_> = std::iter::from_fn(|| listener.accept().ok()).take(4096).collect();
            drop(listener);
            for (stream, peer) in waiting {
                if let Ok(stream) = stream.set_nonblocking(true).and_then(|()| TcpStream::from_std(stream)) {
                    serve(stream, peer);
                }
            }
        }
        connections.close();
        router.handler.server.closing.cancel();
        // A proxy may be writing a request to a connection that looks idle, and cannot retry a POST.
        let _ = timeout(LAME_DUCK, connections.wait()).await;
        close_idle.cancel();
        let _ = timeout(router.handler.server.settings.timeout.saturating_add(LAME_DUCK), connections.wait()).await;
    }
}

async fn connection(
    stream: TcpStream,
    peer: SocketAddr,
    router: Arc<Router>,
    counted: Connection,
    close_idle: CancellationToken,
) {
    // Without this, a small reply can wait 40 ms for a delayed acknowledgement.
    let _ = stream.set_nodelay(true);
    let (router, counted) = (&*router, &counted);
    let service = service_fn(|request| async move {
        Ok::<_, Infallible>(counted.while_busy(router.respond(request, peer.ip().to_canonical())).await)
    });
    let mut builder = http1::Builder::new();
    let mut serving = std::pin::pin!(
        builder
            .timer(TokioTimer::new())
            .header_read_timeout(IDLE_TIMEOUT)
            .serve_connection(TokioIo::new(stream), service)
    );
    // An error here is a client that went away or did not speak HTTP, which is nothing to act on.
    let is_evicted = tokio::select! {
        biased;
        _ = serving.as_mut() => return,
        () = close_idle.cancelled() => false,
        () = counted.evicted() => true,
    };
    serving.as_mut().graceful_shutdown();
    // A request may have begun since, or a reply may still be on its way.
    if !is_evicted || counted.is_busy() {
        let _ = serving.await;
    } else if !counted.is_unused() {
        let _ = timeout(LAME_DUCK, serving).await;
    }
}

impl std::fmt::Debug for HttpServer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HttpServer").field("address", &self.address).finish_non_exhaustive()
    }
}
