const ARN = /^arn:aws[a-z-]*:s3:([a-z\d-]+):(\d{12}):accesspoint[/:]([a-z\d-]{3,50})$/;

export interface AccessPoint {
  readonly region: string;
  /** The first label of its host's name. */
  readonly label: string;
}

/** The access point that an ARN names in place of a bucket. */
export function accessPointOf(bucket: string): AccessPoint | undefined {
  const [, region, account, name] = ARN.exec(bucket) ?? [];
  return region === undefined ? undefined : { region, label: `${name}-${account}` };
}
