import { randomUUID } from 'node:crypto';

function settingsOf({ folder, libraries, ports, certificate }) {
  const monitor = `v2:127.0.0.1:${ports.monitor}`;
  const frontend = `ssl_certificate=${certificate.certFile} ssl_private_key=${certificate.keyFile}`;
  return {
    global: {
      fsid: randomUUID(),
      mon_host: `[${monitor}]`,
      // The daemons listen on loopback alone, so they need not prove themselves to each other.
      auth_client_required: 'none',
      auth_cluster_required: 'none',
      auth_service_required: 'none',
      ms_mon_client_mode: 'crc',
      ms_bind_msgr1: false,
      // Nothing is read from, or written to, the machine's own folders.
      admin_socket: '',
      crash_dir: folder,
      run_dir: folder,
      log_file: `${folder}/$name.log`,
      mon_cluster_log_file: `${folder}/cluster.log`,
      erasure_code_dir: `${libraries}/ceph/erasure-code`,
      osd_class_dir: `${libraries}/rados-classes`,
      plugin_dir: `${libraries}/ceph`,
      // One copy of everything, in pools that are quick to make.
      osd_crush_chooseleaf_type: 0,
      osd_pool_default_size: 1,
      osd_pool_default_pg_autoscale_mode: 'off',
      osd_pool_default_pg_num: 1,
      osd_pool_default_pgp_num: 1,
    },
    mon: {
      mon_data: `${folder}/mon`,
      mon_data_avail_crit: 1,
      paxos_propose_interval: 0.02,
      public_addr: monitor,
    },
    osd: {
      osd_data: `${folder}/osd`,
      osd_objectstore: 'memstore',
      memstore_device_bytes: 2 * 1024 ** 3,
      cluster_addr: '127.0.0.1',
      public_addr: '127.0.0.1',
    },
    'client.gateway': {
      rgw_data: `${folder}/gateway`,
      rgw_enable_apis: 's3',
      rgw_frontends: `beast ssl_endpoint=127.0.0.1:${ports.gateway} ${frontend}`,
      rgw_thread_pool_size: 32,
    },
  };
}

/** ceph.conf for one monitor, one store in memory and one gateway, which speaks HTTPS alone. */
export function configurationOf(places) {
  const lines = Object.entries(settingsOf(places)).flatMap(([section, settings]) => [
    `[${section}]`,
    ...Object.entries(settings).map(([name, value]) => `${name} = ${value}`),
  ]);
  return `${lines.join('\n')}\n`;
}
