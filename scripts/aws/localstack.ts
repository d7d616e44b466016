import { spawnSync } from 'node:child_process';
import { type Emulator, freePort, startEmulator } from './emulator.ts';
import { type PythonPackage, pythonWith } from './python.ts';

/** The last Apache-2.0 release, and the last image that starts without a token. */
const VERSION = '4.14.0';

/** LocalStack does not start on the releases of these that came after it. */
const bounds = ['cbor2<6', 'pyopenssl<26', 'localstack-twisted<26'];

/** On Python 3.12 the pinned release installs and starts, but its SQS imports `warnings.deprecated`, which came in 3.13. */
const FROM_PYPI: PythonPackage[] = [
  { requirement: `localstack-core[runtime]==${VERSION}`, bounds, minors: [13] },
  { requirement: 'localstack-core[runtime]==4.8.1', bounds, minors: [11, 12] },
];

function quietSettings(port: number): Record<string, string> {
  return {
    LOCALSTACK_HOST: `127.0.0.1:${port}`,
    SQS_ENDPOINT_STRATEGY: 'path',
    DISABLE_EVENTS: '1',
    SKIP_SSL_CERT_DOWNLOAD: '1',
    DNS_ADDRESS: '0',
  };
}

/** LocalStack as a plain Python process. It has S3, SQS and CloudFormation; its Lambda would need Docker. */
export async function startLocalStackFromPyPi(): Promise<Emulator> {
  const python = await pythonWith(...FROM_PYPI);
  const port = await freePort(0);
  return startEmulator({
    name: 'LocalStack',
    port,
    command: [python, '-m', 'localstack.runtime.main'],
    variables: (folder) => ({
      ...quietSettings(port),
      GATEWAY_LISTEN: `127.0.0.1:${port}`,
      SERVICES: 's3,sqs,cloudformation',
      SQS_DISABLE_CLOUDWATCH_METRICS: '1',
      FILESYSTEM_ROOT: folder,
      CONFIG_DIR: folder,
      XDG_CACHE_HOME: folder,
      // Left alone, it pings the Docker bridge when it finds itself in a container, and fetches a service catalogue.
      OVERRIDE_IN_DOCKER: '0',
      DOCKER_BRIDGE_IP: '127.0.0.1',
      API_ENDPOINT: `http://127.0.0.1:${port}/_localstack/no-catalogue`,
    }),
  });
}

export function hasDocker(): boolean {
  return spawnSync('docker', ['info'], { stdio: 'ignore', timeout: 20_000 }).status === 0;
}

/** The image that `LOCALSTACK_IMAGE` names; else the newest if there is a token to start it; else the pinned one. */
function localStackImage(environment: NodeJS.ProcessEnv): string {
  const tag = environment.LOCALSTACK_AUTH_TOKEN ? 'latest' : VERSION;
  return environment.LOCALSTACK_IMAGE || `localstack/localstack:${tag}`;
}

/** Arguments for `docker`. The token is passed by name, which keeps it out of the process list. */
function containerArguments(name: string, port: number, environment: NodeJS.ProcessEnv): string[] {
  const settings = {
    ...quietSettings(port),
    MAIN_CONTAINER_NAME: name,
    // The functions are declared arm64 but hold only JavaScript, so the host's own architecture will do.
    LAMBDA_IGNORE_ARCHITECTURE: '1',
  };
  return [
    ...['run', '--rm', '--name', name, '--publish', `127.0.0.1:${port}:4566`],
    // LocalStack starts each Lambda as a sibling container.
    ...['--volume', '/var/run/docker.sock:/var/run/docker.sock'],
    ...Object.entries(settings).flatMap(([key, value]) => ['--env', `${key}=${value}`]),
    ...(environment.LOCALSTACK_AUTH_TOKEN ? ['--env', 'LOCALSTACK_AUTH_TOKEN'] : []),
    localStackImage(environment),
  ];
}

export async function startLocalStackInDocker(port: number): Promise<Emulator> {
  const chosen = await freePort(port);
  const name = `filtersweep-localstack-${chosen}`;
  const image = localStackImage(process.env);
  // A first pull takes minutes: show its progress, and keep it out of the time allowed for starting.
  if (spawnSync('docker', ['image', 'inspect', image], { stdio: 'ignore' }).status !== 0) {
    spawnSync('docker', ['pull', image], { stdio: ['ignore', 2, 2] });
  }
  // Killing `docker run` leaves the container up, and only an orderly stop removes the Lambda containers.
  const stopContainer = (): void => void spawnSync('docker', ['stop', name], { stdio: 'ignore' });
  process.once('exit', stopContainer);
  const { endpoint, stop } = await startEmulator({
    name: 'LocalStack',
    port: chosen,
    command: ['docker', ...containerArguments(name, chosen, process.env)],
    variables: () => ({}),
  });
  return {
    endpoint,
    stop: (): Promise<void> => {
      process.off('exit', stopContainer);
      stopContainer();
      return stop();
    },
  };
}
