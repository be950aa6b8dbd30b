// How each log starts. The registry loads this on the main thread, so it imports no reader.
import type { LogFormat } from '../specs.js';

const MOMENT = '\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z?';
const FLOW_FIELD = '(?:(?:pkt-)?(?:src|dst)addr|log-status|interface-id|tgw-id)';

export const LOG_SIGNATURES: Readonly<Record<LogFormat, RegExp>> = {
  s3_access_log: /^\S+ \S+ \[\d\d\/\w{3}\/\d{4}:[\d:]{8} [+-]\d{4}\] \S+ \S+ \S+ [A-Z\d]+\.\S+ /,
  alb_log: new RegExp(`^(?:https?|h2|grpcs?|wss?) ${MOMENT} app/\\S+ `),
  alb_connection_log: new RegExp(`^${MOMENT} [\\da-f.:]+ \\d+ \\d+ (?:TLS\\S+|-) \\S+ (?:[\\d.]+|-) ["-]`),
  nlb_log: new RegExp(`^tls \\d\\.\\d ${MOMENT} net/\\S+ `),
  elb_log: new RegExp(`^${MOMENT} \\S+ \\S+:\\d+ (?:\\S+:\\d+|-)(?: -?[\\d.]+){3} \\S+ \\S+ \\d+ \\d+ "`),
  w3c_log: /^(?:#.*\r?\n)*#Fields: /,
  vpc_flow_log: new RegExp(
    `^(?=(?:[a-z\\d-]+ )*${FLOW_FIELD}(?: |\\r?\\n|$))[a-z\\d-]+(?: [a-z\\d-]+)+ *\\r?(?:\\n|$)|^2 (?:\\d{12}|unknown) eni-\\w+ `,
  ),
};

export const LOG_FORMATS = Object.keys(LOG_SIGNATURES) as LogFormat[];
