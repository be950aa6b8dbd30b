// The fields of the logs that AWS writes into buckets, in the order and by the names of its documentation.
import type { DataType } from '../../core/types.js';
import type { CellRow } from '../cells/cell.js';
import type { Log, LogFormat } from '../specs.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The logs that do not name their fields. AWS adds new ones at the end, so an older line has only the `least`. */
export const FIXED_LOGS = {
  s3_access_log: {
    least: 18,
    fields: words(`bucket_owner bucket time remote_ip requester request_id operation key request_uri http_status
      error_code bytes_sent object_size total_time turn_around_time referer user_agent version_id host_id
      signature_version cipher_suite authentication_type host_header tls_version access_point_arn acl_required
      source_region`),
  },
  alb_log: {
    least: 19,
    fields: words(`type time elb client_ip client_port target_ip target_port request_processing_time
      target_processing_time response_processing_time elb_status_code target_status_code received_bytes sent_bytes
      request user_agent ssl_cipher ssl_protocol target_group_arn trace_id domain_name chosen_cert_arn
      matched_rule_priority request_creation_time actions_executed redirect_url error_reason target_port_list
      target_status_code_list classification classification_reason conn_trace_id transformed_host transformed_uri
      request_transform_status`),
  },
  alb_connection_log: {
    least: 11,
    fields: words(`timestamp client_ip client_port listener_port tls_protocol tls_cipher tls_handshake_latency
      leaf_client_cert_subject leaf_client_cert_validity leaf_client_cert_serial_number tls_verify_status conn_trace_id`),
  },
  elb_log: {
    least: 14,
    fields: words(`time elb client_ip client_port backend_ip backend_port request_processing_time
      backend_processing_time response_processing_time elb_status_code backend_status_code received_bytes sent_bytes
      request user_agent ssl_cipher ssl_protocol`),
  },
  nlb_log: {
    least: 20,
    fields: words(`type version time elb listener client_ip client_port destination_ip destination_port
      connection_time tls_handshake_time received_bytes sent_bytes incoming_tls_alert chosen_cert_arn chosen_cert_serial
      tls_cipher tls_protocol_version tls_named_group domain_name alpn_fe_protocol alpn_be_protocol
      alpn_client_preference_list tls_connection_creation_time`),
  },
} as const satisfies Partial<Record<LogFormat, unknown>>;

export const isFixedLog = (format: LogFormat): format is keyof typeof FIXED_LOGS => format in FIXED_LOGS;

/** A flow log's default format, which is the one that also comes with no header. */
export const FLOW_FIELDS = words(
  'version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status',
);

function typed(types: Partial<Record<DataType, string>>): ReadonlyMap<string, DataType> {
  return new Map(
    Object.entries(types).flatMap(([type, names]) => words(names ?? '').map((name) => [name, type as DataType])),
  );
}

const FIXED_TYPES = typed({
  timestamp: 'time timestamp request_creation_time tls_connection_creation_time',
  integer: `http_status client_port target_port backend_port destination_port listener_port elb_status_code target_status_code
    backend_status_code matched_rule_priority incoming_tls_alert`,
  long: 'bytes_sent object_size total_time turn_around_time received_bytes sent_bytes connection_time tls_handshake_time',
  bigdecimal: `request_processing_time target_processing_time backend_processing_time response_processing_time
    tls_handshake_latency`,
});

const FLOW_TYPES = typed({
  integer: 'version srcport dstport protocol tcp-flags traffic-path',
  long: 'packets bytes start end packets-lost-no-route packets-lost-blackhole packets-lost-mtu-exceeded packets-lost-ttl-expired',
});

const W3C_TYPES = typed({
  date: 'date',
  time: 'time',
  integer: 'sc-status sc-substatus c-port s-port',
  long: 'sc-bytes cs-bytes sc-content-len sc-range-start sc-range-end sc-win32-status',
  bigdecimal: 'time-taken time-to-first-byte',
});

function typeOf(format: LogFormat, field: string): DataType | undefined {
  if (format === 'vpc_flow_log') return FLOW_TYPES.get(field) ?? 'string';
  if (format !== 'w3c_log') return FIXED_TYPES.get(field) ?? 'string';
  // Any program may write such a log, with fields of its own.
  const type = W3C_TYPES.get(field);
  return type ?? (/^(?:cs|sc|[cs]|ssl|fle|x-(?:edge|host|forwarded))[-(]/.test(field) ? 'string' : undefined);
}

/** The type of each field; undefined where its values have to show it. */
export const logTypes = ({ format, fields }: Log): (DataType | undefined)[] =>
  fields.map((field) => typeOf(format, field));

/** A log's names as a header that stands on no line. */
export const logHeader = ({ fields }: Log): CellRow => ({ line: 0, cells: fields });
