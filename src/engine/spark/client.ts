// The four calls of Spark Connect that we use, over gRPC.
import type { Client, Metadata } from '@grpc/grpc-js';
import type { Root } from 'protobufjs';
import { S3RowsError } from '../../core/errors.js';
import type { SparkAddress } from './address.js';

/** The numbers are those of Spark's protocol. A field that is not named here is skipped. */
const MESSAGES = `syntax = "proto3";
  message User { string user_id = 1; }
  message Sql { string query = 1; }
  message DataSource { string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
  message Read { DataSource data_source = 2; }
  message Expression { Sql text = 4; }
  message Project { Relation input = 1; repeated Expression expressions = 3; }
  message Filter { Relation input = 1; Expression condition = 2; }
  message Relation { Read read = 2; Project project = 3; Filter filter = 4; Sql sql = 10; }
  message View { Relation input = 1; string name = 2; }
  message Write {
    Relation input = 1; string source = 2; string path = 3; int32 mode = 5;
    repeated string partitioning_columns = 7; map<string, string> options = 9;
  }
  message Command { Write write = 2; View create_view = 3; }
  message Plan { Relation root = 1; Command command = 2; }
  message Pair { string key = 1; optional string value = 2; }
  message Pairs { repeated Pair pairs = 1; }
  message Operation { Pairs set = 1; }
  message ExecutePlan { string session_id = 1; User user = 2; Plan plan = 3; }
  message Config { string session_id = 1; User user = 2; Operation operation = 3; }
  message Interrupt { string session_id = 1; User user = 2; int32 interrupt_type = 4; }
  message ReleaseSession { string session_id = 1; User user = 2; }
  message ArrowBatch { int64 row_count = 1; bytes data = 2; optional int64 start_offset = 3; }
  message Metrics {}
  message Reply { ArrowBatch batch = 2; Metrics metrics = 4; }`;

/** A part of a result. `metrics` follows its last batch. */
export interface Reply {
  readonly batch?: { readonly rowCount?: number; readonly data: Uint8Array; readonly startOffset?: number };
  readonly metrics?: object;
}

type Method = 'ExecutePlan' | 'Config' | 'Interrupt' | 'ReleaseSession';

const CHANNEL = {
  'grpc.max_receive_message_length': -1,
  // Finds a dead server during a long job. gRPC's servers refuse more than one ping in five minutes.
  'grpc.keepalive_time_ms': 330_000,
  'grpc.max_reconnect_backoff_ms': 2000,
};

const pathOf = (method: Method): string => `/spark.connect.SparkConnectService/${method}`;

/** A channel to one server, which all its sessions share. */
export class SparkClient {
  private constructor(
    readonly address: SparkAddress,
    private readonly channel: Client,
    private readonly metadata: Metadata,
    private readonly messages: Root,
  ) {}

  static async open(address: SparkAddress): Promise<SparkClient> {
    const [grpc, { default: protobuf }] = await Promise.all([import('@grpc/grpc-js'), import('protobufjs')]).catch(
      (cause: unknown) => {
        const message = 'The engine spark needs two more packages. Run: npm install @grpc/grpc-js protobufjs';
        throw new S3RowsError('invalid_configuration', message, {}, { cause });
      },
    );
    const credentials = address.secure ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
    const metadata = new grpc.Metadata();
    for (const [name, value] of Object.entries(address.headers)) metadata.set(name, value);
    const channel = new grpc.Client(`dns:${address.target}`, credentials, CHANNEL);
    return new SparkClient(address, channel, metadata, protobuf.parse(MESSAGES).root);
  }

  /** A call whose reply says nothing that we need. */
  send(method: Exclude<Method, 'ExecutePlan'>, request: object, seconds: number): Promise<void> {
    const options = { deadline: Date.now() + seconds * 1000 };
    return new Promise((resolve, reject) => {
      const done = (error: Error | null): void => (error ? reject(error) : resolve());
      this.channel.makeUnaryRequest(
        pathOf(method),
        this.#encoder(method),
        () => ({}),
        request,
        this.metadata,
        options,
        done,
      );
    });
  }

  /** Leaving the iteration early, or the signal, cancels the call. */
  async *execute(request: object, signal: AbortSignal): AsyncGenerator<Reply> {
    const reply = this.messages.lookupType('Reply');
    const decode = (bytes: Buffer): Reply => reply.toObject(reply.decode(bytes), { longs: Number });
    const method = 'ExecutePlan';
    const call = this.channel.makeServerStreamRequest(
      pathOf(method),
      this.#encoder(method),
      decode,
      request,
      this.metadata,
    );
    const cancel = (): void => call.cancel();
    // Cancelling is reported as an error, perhaps after the iteration has ended.
    call.on('error', () => {});
    signal.addEventListener('abort', cancel);
    try {
      yield* call;
    } finally {
      signal.removeEventListener('abort', cancel);
      cancel();
    }
  }

  close(): void {
    this.channel.close();
  }

  #encoder(method: Method): (request: object) => Buffer {
    return (request) => Buffer.from(this.messages.lookupType(method).encode(request).finish());
  }
}
