import { join } from 'node:path';
import { mustRun, scratch } from './process.js';

/** A new authority, and a server's certificate signed by it. */
export function makeCertificates(names = 'DNS:localhost,IP:127.0.0.1') {
  const directory = scratch('tls');
  const [ca, caKey, cert, key] = ['ca.pem', 'ca.key', 'cert.pem', 'cert.key'].map((name) => join(directory, name));
  const issue = (...args) =>
    mustRun('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-days', '2', ...args]);
  issue('-subj', '/CN=Test authority', '-out', ca, '-keyout', caKey);
  issue(
    '-subj', '/CN=Test server', '-out', cert, '-keyout', key, '-CA', ca, '-CAkey', caKey,
    '-addext', `subjectAltName=${names}`, '-addext', 'basicConstraints=critical,CA:FALSE',
  );
  return { ca, cert, key };
}
