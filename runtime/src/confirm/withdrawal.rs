//! Takes back a question whose call has ended.

use rmcp::model::{CancelledNotificationParam, ClientResult, RequestId};
use rmcp::service::RequestHandle;
use rmcp::{Peer, RoleServer, ServiceError};

/// Waits for the answer. If the call ends first, the client is told to close its form.
pub(super) async fn withdrawn_if_dropped(question: RequestHandle<RoleServer>) -> Result<ClientResult, ServiceError> {
    struct Open(Option<(Peer<RoleServer>, RequestId)>);

    impl Drop for Open {
        fn drop(&mut self) {
            if let (Some((peer, id)), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
                let notice = CancelledNotificationParam::new(Some(id), Some("The call was cancelled.".to_owned()));
                runtime.spawn(async move { peer.notify_cancelled(notice).await });
            }
        }
    }

    let mut open = Open(Some((question.peer.clone(), question.id.clone())));
    let answer = question.await_response().await;
    open.0 = None;
    answer
}
