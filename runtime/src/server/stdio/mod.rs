//! Serves one client on standard input and output.

mod batches;
mod input;

use rmcp::ServiceExt;
use rmcp::service::ServerInitializeError;
use rmcp::transport::async_rw::AsyncRwTransport;

use super::faults;
use super::signal::stop_requested;
use crate::{Error, Handler};
use batches::{Batches, Gathering};

impl Handler {
    /// As [`Server::serve_stdio`](crate::Server::serve_stdio).
    ///
    /// # Errors
    ///
    /// Fails if the client does not speak MCP.
    pub async fn serve_stdio(self) -> Result<(), Error> {
        let mut stop = std::pin::pin!(stop_requested());
        let (batches, limit) = (Batches::default(), self.shared.settings.max_message_bytes());
        let (input, output) = (input::start(batches.clone(), limit)?, Gathering::new(tokio::io::stdout(), batches));
        let transport = AsyncRwTransport::new_server(input, output).with_max_line_length(limit);
        let running = tokio::select! {
            started = self.clone().serve(transport) => match started {
                Ok(running) => running,
                Err(ServerInitializeError::ConnectionClosed(_)) => return Ok(()),
                Err(error) => return Err(faults::no_session(error)),
            },
            () = &mut stop => return Ok(()),
        };
        #[cfg(feature = "opentelemetry")]
        let started = std::time::Instant::now();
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
        #[cfg(feature = "opentelemetry")]
        if let Some(telemetry) = &self.shared.settings.telemetry {
            telemetry.session_ended(started.elapsed());
        }
        Ok(())
    }
}
