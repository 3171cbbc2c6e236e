import { expect, test } from 'vitest';
import { Destinations } from '../../src/events/index.js';

// Only texts are compared here. Nothing is sent.
const destinations = new Destinations(['https://erp.example/hooks', 'http://shop.example:8080']);

test.for([
  'https://erp.example/hooks',
  'https://ERP.example:443/hooks/orders?site=1',
  'http://shop.example:8080/anything',
])('allows %s', (url) => {
  expect(destinations.refusal(url)).toBeUndefined();
});

test.for([
  'http://erp.example/hooks',
  'https://erp.example:8443/hooks',
  'https://erp.example/hooks-admin',
  'https://erp.example/hooks/../admin',
  'https://erp.example/hooks/%2e%2e/admin',
  'https://erp.example/hooks/..%2fadmin',
  'https://erp.example.other.example/hooks',
  'https://erp.example@other.example/hooks',
  'ftp://erp.example/hooks',
  'erp.example/hooks',
])('refuses %s', (url) => {
  expect(destinations.refusal(url)).toEqual(expect.any(String));
});

test('by default nothing is allowed, and a bad setting is named', () => {
  expect(new Destinations([]).refusal('https://erp.example/')).toContain('--webhook-allow');
  expect(() => new Destinations(['erp.example'])).toThrow('"erp.example"');
});
