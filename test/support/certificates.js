// Makes certificates for TLS tests, so that no private key is kept in the repository and none expires.
import { generateKeyPairSync, sign } from 'node:crypto';

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, 'hex'));
const nameOf = (text) => sequence(der(0x31, sequence(oid('550403'), der(0x0c, text))));
const extension = (id, value) => sequence(oid(id), der(0x04, value));
const ECDSA_SHA256 = sequence(oid('2a8648ce3d040302'));
const VALIDITY = sequence(der(0x17, '200101000000Z'), der(0x18, '21200101000000Z'));
const IS_AUTHORITY = extension('551d13', sequence(der(0x01, [255])));
const FOR_LOOPBACK = extension('551d11', sequence(der(0x82, 'localhost'), der(0x87, [127, 0, 0, 1])));

/** Without `issuer`, an authority. With one, a certificate for this machine. */
export function makeCertificate(name, issuer) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const body = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1], name),
    ECDSA_SHA256,
    nameOf(issuer?.name ?? name),
    VALIDITY,
    nameOf(name),
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(issuer ? FOR_LOOPBACK : IS_AUTHORITY)),
  );
  const signed = sequence(body, ECDSA_SHA256, der(0x03, [0], sign('sha256', body, issuer?.key ?? key)));
  const lines = signed.toString('base64').match(/.{1,64}/g);
  return { name, key, cert: ['-----BEGIN CERTIFICATE-----', ...lines, '-----END CERTIFICATE-----', ''].join('\n') };
}
