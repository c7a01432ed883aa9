FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props README.md THIRD-PARTY-NOTICES.md ./
COPY deploy/prometheus/netfloor.rules.yml deploy/prometheus/
COPY src src
RUN dotnet publish src/Netfloor -c Release --use-current-runtime --self-contained false -o out

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /source/out /opt/netfloor
RUN ln -s /opt/netfloor/netfloor /usr/local/bin/netfloor && install -d -o "$APP_UID" -g "$APP_UID" /var/lib/netfloor
USER $APP_UID
ENV DOTNET_EnableDiagnostics=0
VOLUME /var/lib/netfloor
EXPOSE 19780

# Set NETFLOOR_URL if the config has another port, or TLS.
HEALTHCHECK --interval=30s --timeout=15s --start-period=30s CMD netfloor check --health || exit 1
ENTRYPOINT ["netfloor"]

# The config needs: listen: 0.0.0.0:19780 and data_dir: /var/lib/netfloor
CMD ["run", "--config", "/etc/netfloor/netfloor.yaml"]
