//! Answers MCP's requests, as rmcp's `ServerHandler`.

use rmcp::model::{
    CacheScope, CallToolRequestParams, CallToolResponse, CustomRequest, CustomResult, ErrorCode,
    GetPromptRequestParams, GetPromptResponse, ListPromptsResult, ListResourceTemplatesResult, ListResourcesResult,
    ListToolsResult, PaginatedRequestParams, ReadResourceRequestParams, ReadResourceResponse, ReadResourceResult,
    ResourcesCapability, ServerCapabilities, ServerConfig, SubscriptionFilter, Tool,
};
use rmcp::service::{NotificationContext, RequestContext, SubscriptionContext};
use rmcp::{ErrorData, RoleServer, ServerHandler};

use crate::Handler;
use crate::attachments::{prompts, resources};
use crate::server::plugin::Observer;
use crate::server::revision;
use crate::server::routes::{Routes, Viewer};
use crate::transport::message;

/// How long a client may keep a list that only a restart can change.
const LIST_TTL_MS: u64 = 60_000;

impl Handler {
    fn observe(&self, method: &'static str, request: &RequestContext<RoleServer>) -> Option<Box<dyn Observer>> {
        self.plugins.iter().find_map(|plugin| plugin.observe(&self.server.settings, method, request))
    }

    /// A list as this caller sees it, with how long and by whom it may be kept.
    fn listed<T>(
        &self,
        method: &'static str,
        mut request: RequestContext<RoleServer>,
        list: impl FnOnce(&Routes, Viewer<'_>, &RequestContext<RoleServer>) -> T,
    ) -> (T, Option<u64>, Option<CacheScope>) {
        let (_observer, routes) = (self.observe(method, &request), self.routes());
        let (context, _) = self.context(&routes, &mut request);
        let is_authenticated = context.headers().contains_key(http::header::AUTHORIZATION);
        let varies = is_authenticated
            || routes.has_public
            || !routes.scopes.is_empty()
            || routes.varies_by_client
            || routes.has_app_only;
        (
            list(&routes, context.viewer(), &request),
            Some(if self.server.settings.reloadable { 0 } else { LIST_TTL_MS }),
            Some(if varies { CacheScope::Private } else { CacheScope::Public }),
        )
    }

    fn has_prompts_and_resources(&self) -> (bool, bool) {
        let capabilities = self.get_info().capabilities;
        (capabilities.prompts.is_some(), capabilities.resources.is_some())
    }
}

impl ServerHandler for Handler {
    fn get_info(&self) -> ServerConfig {
        let (settings, routes) = (&self.server.settings, self.routes());
        let mut capabilities = ServerCapabilities::builder().enable_tools().build();
        capabilities.resources = routes.has_resources.then(ResourcesCapability::default);
        let mut info = ServerConfig::new(capabilities).with_server_info(settings.identity.clone());
        info.instructions.clone_from(&settings.instructions);
        self.plugins.iter().for_each(|plugin| plugin.describe(&routes, &mut info));
        let (lists, list_changed) = (&mut info.capabilities, settings.reloadable.then_some(true));
        lists.tools.iter_mut().for_each(|list| list.list_changed = list_changed);
        lists.prompts.iter_mut().for_each(|list| list.list_changed = list_changed);
        lists.resources.iter_mut().for_each(|list| list.list_changed = list_changed);
        info
    }

    fn get_tool(&self, name: &str) -> Option<Tool> {
        self.routes().by_name.get(name).map(|route| route.listed.clone())
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        request: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        let mut list = ListToolsResult::with_all_items(Vec::new());
        (list.tools, list.ttl_ms, list.cache_scope) = self.listed("tools/list", request, |routes, viewer, request| {
            let (mut tools, version) = (self.list(routes, viewer), request.protocol_version());
            tools.iter_mut().for_each(|tool| revision::tool(tool, version.as_ref()));
            self.plugins.iter().for_each(|plugin| plugin.adapt(routes, Some(request), &mut tools));
            tools
        });
        Ok(list)
    }

    async fn call_tool(
        &self,
        call: CallToolRequestParams,
        request: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let version = request.protocol_version();
        let mut response = self.call_from_client(call, request).await;
        if let CallToolResponse::Complete(result) = &mut response {
            revision::result(result, version.as_ref());
        }
        Ok(response)
    }

    /// Some clients ask for every list at the start, whatever is advertised, and give up on an error.
    async fn list_prompts(
        &self,
        _: Option<PaginatedRequestParams>,
        request: RequestContext<RoleServer>,
    ) -> Result<ListPromptsResult, ErrorData> {
        let mut list = ListPromptsResult::with_all_items(Vec::new());
        (list.prompts, list.ttl_ms, list.cache_scope) =
            self.listed("prompts/list", request, |routes, viewer, _| prompts::list(routes, viewer));
        Ok(list)
    }

    async fn list_resources(
        &self,
        _: Option<PaginatedRequestParams>,
        request: RequestContext<RoleServer>,
    ) -> Result<ListResourcesResult, ErrorData> {
        let mut list = ListResourcesResult::with_all_items(Vec::new());
        (list.resources, list.ttl_ms, list.cache_scope) =
            self.listed("resources/list", request, |routes, viewer, _| resources::list(routes, viewer));
        Ok(list)
    }

    async fn list_resource_templates(
        &self,
        _: Option<PaginatedRequestParams>,
        request: RequestContext<RoleServer>,
    ) -> Result<ListResourceTemplatesResult, ErrorData> {
        let mut list = ListResourceTemplatesResult::with_all_items(Vec::new());
        (list.resource_templates, list.ttl_ms, list.cache_scope) =
            self.listed("resources/templates/list", request, |routes, viewer, _| resources::templates(routes, viewer));
        Ok(list)
    }

    async fn get_prompt(
        &self,
        wanted: GetPromptRequestParams,
        mut request: RequestContext<RoleServer>,
    ) -> Result<GetPromptResponse, ErrorData> {
        let (observer, routes) = (self.observe("prompts/get", &request), self.routes());
        let (context, http_reply) = self.context(&routes, &mut request);
        let result = prompts::get(&routes, context.viewer(), &wanted, http_reply);
        if let Some(mut observer) = observer {
            observer.got_prompt(&wanted.name, result.as_ref().err());
        }
        result.map(Into::into)
    }

    async fn read_resource(
        &self,
        wanted: ReadResourceRequestParams,
        mut request: RequestContext<RoleServer>,
    ) -> Result<ReadResourceResponse, ErrorData> {
        let (observer, routes) = (self.observe("resources/read", &request), self.routes());
        let (mut context, http_reply) = self.context(&routes, &mut request);
        observer.iter().for_each(|observer| observer.pass_on(&mut context.trace));
        let reading = resources::read(self, &routes, &wanted.uri, context, http_reply);
        let cancelled = || Err(ErrorData::internal_error("The read was cancelled.", None));
        let contents = request.ct.run_until_cancelled(reading).await.unwrap_or_else(cancelled);
        if let Some(mut observer) = observer {
            observer.read_resource(&wanted.uri, contents.as_ref().err());
        }
        let mut result = ReadResourceResult::new(contents?);
        (result.ttl_ms, result.cache_scope) = (Some(0), Some(CacheScope::Private));
        Ok(result.into())
    }

    async fn on_custom_request(
        &self,
        request: CustomRequest,
        _: RequestContext<RoleServer>,
    ) -> Result<CustomResult, ErrorData> {
        let cause = request.params.as_ref().and_then(|params| params.get("cause")?.as_str());
        Err(match cause.filter(|_| request.method == message::UNREADABLE) {
            Some(cause) => ErrorData::invalid_params(cause.to_owned(), None),
            None => ErrorData::new(ErrorCode::METHOD_NOT_FOUND, request.method, None),
        })
    }

    fn accepted_subscription_filter(&self, requested: &SubscriptionFilter) -> Option<SubscriptionFilter> {
        self.server.settings.reloadable.then(|| requested.clone())
    }

    async fn listen(&self, subscription: SubscriptionContext) -> Result<(), ErrorData> {
        // The sink refuses what the client did not ask for, and the end of its stream ends this.
        let notify = || async {
            let (sink, (has_prompts, has_resources)) = (subscription.sink(), self.has_prompts_and_resources());
            let _ = sink.notify_tool_list_changed().await;
            let _ = has_prompts && sink.notify_prompt_list_changed().await.is_ok();
            let _ = has_resources && sink.notify_resource_list_changed().await.is_ok();
            true
        };
        tokio::select! {
            () = self.on_each_reload(notify) => {}
            () = subscription.cancelled() => {}
        }
        Ok(())
    }

    /// Before 2026-07-28 a client hears of changes without asking, where its transport allows.
    async fn on_initialized(&self, NotificationContext { peer, .. }: NotificationContext<RoleServer>) {
        if self.server.settings.reloadable {
            let (handler, (has_prompts, has_resources)) = (self.clone(), self.has_prompts_and_resources());
            tokio::spawn(async move {
                let notify = || async {
                    peer.notify_tool_list_changed().await.is_ok()
                        && (!has_prompts || peer.notify_prompt_list_changed().await.is_ok())
                        && (!has_resources || peer.notify_resource_list_changed().await.is_ok())
                };
                handler.on_each_reload(notify).await
            });
        }
    }
}
