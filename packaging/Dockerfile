# Its context is a folder with each Linux program at ARCH/mcp-codegen, as the release workflow lays them out.
FROM --platform=$BUILDPLATFORM alpine:3 AS certificates

FROM scratch
ARG TARGETARCH
COPY --from=certificates /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --chmod=755 $TARGETARCH/mcp-codegen /mcp-codegen
USER 65532:65532
WORKDIR /project
ENTRYPOINT ["/mcp-codegen"]
CMD ["serve"]
