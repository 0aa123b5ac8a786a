# One image for the driver and the executors. Build it from the top of the repository:
#   docker build -f deploy/Dockerfile -t arcflow .
FROM node:22-slim AS build
WORKDIR /source
COPY . .
RUN npm ci && npm pack --pack-destination /tmp

FROM node:22-slim
WORKDIR /opt/arcflow
COPY --from=build /tmp/arcflow-*.tgz arcflow.tgz
RUN npm install ./arcflow.tgz @aws-sdk/client-s3@3 && npm cache clean --force
ENV PATH=/opt/arcflow/node_modules/.bin:$PATH
USER 1000
ENTRYPOINT ["arcflow"]
