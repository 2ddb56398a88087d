//! Reads the start of the event stream by which rmcp answers in a session.
//!
//! A reply's status may depend on its call, so none is sent before the first message. If that is the answer itself, it
//! goes out as plain JSON, just as without a session.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::HeaderValue;
use http::header::CONTENT_TYPE;
use http_body_util::combinators::BoxBody;
use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Frame};
use tokio_util::sync::{CancellationToken, WaitForCancellationFutureOwned};

use crate::http_server::reply::{JSON, Response};
use crate::transport::message;

struct Events {
    first: Option<Bytes>,
    rest: BoxBody<Bytes, Infallible>,
    end: Pin<Box<WaitForCancellationFutureOwned>>,
}

pub(super) fn is_a_stream(response: &Response) -> bool {
    response.headers().get(CONTENT_TYPE).is_some_and(|ty| ty == "text/event-stream")
}

pub(super) async fn from_first_message(response: Response) -> Response {
    let (mut parts, mut rest) = response.into_parts();
    while let Some(Ok(frame)) = rest.frame().await {
        let event = frame.into_data().unwrap_or_default();
        let mut lines = event.split(|byte| *byte == b'\n');
        // Other events only keep the connection open.
        let data = lines.find_map(|line| line.strip_prefix(b"data:")).map(<[u8]>::trim_ascii);
        let Some(data) = data.filter(|data| !data.is_empty()) else { continue };
        if message::method(data).is_some() {
            let end = Box::pin(CancellationToken::new().cancelled_owned());
            return Response::from_parts(parts, Events { first: Some(event), rest, end }.boxed());
        }
        parts.headers.insert(CONTENT_TYPE, HeaderValue::from_static(JSON));
        return Response::from_parts(parts, Full::new(event.slice_ref(data)).boxed());
    }
    Response::from_parts(parts, Full::default().boxed())
}

/// Ends a stream that only waits for news when the server closes, which would otherwise wait for it.
pub(super) fn until(closing: CancellationToken, response: Response) -> Response {
    response.map(|rest| Events { first: None, rest, end: Box::pin(closing.cancelled_owned()) }.boxed())
}

impl Body for Events {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        if let Some(first) = self.first.take() {
            Poll::Ready(Some(Ok(Frame::data(first))))
        } else if self.end.as_mut().poll(context).is_ready() {
            Poll::Ready(None)
        } else {
            Pin::new(&mut self.rest).poll_frame(context)
        }
    }
}
