//! Serves one client on standard input and output.

use std::io::Read;

use rmcp::ServiceExt;
use rmcp::service::ServerInitializeError;
use rmcp::transport::async_rw::AsyncRwTransport;
use tokio::io::{AsyncWriteExt, DuplexStream};

use super::signal::stop_requested;
use crate::{Error, Handler};

const BUFFER_BYTES: usize = 64 << 10;

impl Handler {
    /// As [`Server::serve_stdio`](crate::Server::serve_stdio).
    ///
    /// # Errors
    ///
    /// Fails if the client does not speak MCP.
    pub async fn serve_stdio(self) -> Result<(), Error> {
        let mut stop = std::pin::pin!(stop_requested());
        let transport = AsyncRwTransport::new_server(standard_input()?, tokio::io::stdout())
            .with_max_line_length(self.shared.settings.max_message_bytes());
        let running = tokio::select! {
            started = self.clone().serve(transport) => match started {
                Ok(running) => running,
                Err(ServerInitializeError::ConnectionClosed(_)) => return Ok(()),
                Err(error) => return Err(Error::setup(format!("The client on standard input did not start an MCP session: {}", crate::json::excerpt(&error.to_string(), 80)))),
            },
            () = &mut stop => return Ok(()),
        };
        let end = running.cancellation_token();
        let mut waiting = std::pin::pin!(running.waiting());
        tokio::select! {
            _ = &mut waiting => {}
            () = async { stop.await; self.drain().await } => {
                self.shared.closing.cancel();
                end.cancel();
                let _ = waiting.await;
            }
        }
        self.shared.closing.cancel();
        Ok(())
    }
}

/// Tokio's own reader cannot be interrupted, so after SIGTERM it would keep the process alive.
fn standard_input() -> Result<DuplexStream, Error> {
    let (input, mut feed) = tokio::io::duplex(BUFFER_BYTES);
    let runtime = tokio::runtime::Handle::current();
    let reader = std::thread::Builder::new().name("stdin".to_owned()).spawn(move || {
        let mut buffer = vec![0; BUFFER_BYTES];
        loop {
            match std::io::stdin().read(&mut buffer) {
                Ok(read @ 1..)
                    if runtime
                        .block_on(feed.write_all(buffer.get(..read).unwrap_or_default()))
                        .is_ok() => {}
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    });
    reader
        .map(|_| input)
        .map_err(|error| Error::setup(format!("Standard input cannot be read: {error}.")))
}
