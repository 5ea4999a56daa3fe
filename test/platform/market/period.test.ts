import { expect, test } from 'vitest';
import { parseZone, Zone } from '../../../platform/files/zones.ts';
import { parsePeriod, periodEnd } from '../../../platform/market/period.ts';

test.each([
  ['30s', 'UTC', '2024-03-14T10:00:30', '2024-03-14T10:01:00'],
  ['7m', 'UTC', '2024-03-14T23:56:00', '2024-03-15T00:00:00'],
  ['1h', 'Asia/Kolkata', '2024-03-14T10:00:00', '2024-03-14T10:30:00'],
  ['1h', 'America/New_York', '2024-11-03T05:30:00', '2024-11-03T06:00:00'],
  ['4h', 'America/New_York', '2024-03-10T05:30:00', '2024-03-10T08:00:00'],
  ['1d', 'America/New_York', '2024-03-10T05:00:00', '2024-03-11T04:00:00'],
  ['24h', 'UTC-0:30', '2024-03-10T05:00:00', '2024-03-11T00:30:00'],
  ['1w', 'UTC', '2024-03-17T23:59:59', '2024-03-18T00:00:00'],
  ['1w', 'UTC', '1969-12-01T00:00:00', '1969-12-08T00:00:00'],
  ['1mo', 'Asia/Tokyo', '2024-01-31T15:00:00', '2024-02-29T15:00:00'],
  ['3mo', 'UTC', '2024-11-05T00:00:00', '2025-01-01T00:00:00'],
  ['1y', 'UTC', '2024-01-01T00:00:00', '2025-01-01T00:00:00'],
])('%s in %s: %s lies in the period that ends at %s', (period, zone, time, end) => {
  const got = periodEnd(parsePeriod(period), new Zone(parseZone(zone)), Date.parse(`${time}Z`));
  expect(new Date(got).toISOString()).toBe(`${end}.000Z`);
});

test.each(['', '5', '0m', '1M', '-1d', '1.5h', '36h', '99999d'])('"%s" is no period', (text) => {
  expect(() => parsePeriod(text)).toThrow(/period/);
});
