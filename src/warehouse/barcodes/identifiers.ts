/** What may follow one GS1 application identifier. */
export interface IdentifierRule {
  content: 'digits' | 'date' | 'text';
  minLength: number;
  maxLength: number;
  /** The value begins with so many digits, of which the last is a check digit. */
  checkedLength?: number;
}

const digits = (minLength: number, maxLength = minLength): IdentifierRule => ({
  content: 'digits',
  minLength,
  maxLength,
});
const text = (maxLength: number, minLength = 1): IdentifierRule => ({ content: 'text', minLength, maxLength });
const checked = (checkedLength: number, rule = digits(checkedLength)): IdentifierRule => ({ ...rule, checkedLength });

/** Every identifier in GS1's Barcode Syntax Dictionary of July 2026. */
const RULES: [RegExp, IdentifierRule][] = [
  [/^(00|801[78])/, checked(18)],
  [/^0[123]/, checked(14)],
  [/^402/, checked(17)],
  [/^41[0-7]/, checked(13)],
  [/^253/, checked(13, text(30, 13))],
  [/^255/, checked(13, digits(13, 25))],
  [/^8003/, checked(14, text(30, 14))],
  [/^80[02]6/, checked(14, digits(18))],

  [/^(1[123567]|4326|7006)/, { ...digits(6), content: 'date' }],

  [/^(432[123]|7252)/, digits(1)],
  [/^(20|7241)/, digits(2)],
  [/^42[246]/, digits(3)],
  [/^(394[0-3]|8111)/, digits(4)],
  [/^((3[15][0-6]|3[246]\d|3[35][0-7]|395)[0-5]|8005)/, digits(6)],
  [/^7250/, digits(8)],
  [/^(432[45]|7003)/, digits(10)],
  [/^7251/, digits(12)],
  [/^7001/, digits(13)],
  [/^8001/, digits(14)],
  [/^804[01]/, digits(15)],
  [/^4309/, digits(20)],
  [/^8042/, digits(32)],
  [/^7004/, digits(1, 4)],
  [/^242/, digits(1, 6)],
  [/^3[07]/, digits(1, 8)],
  [/^8019/, digits(1, 10)],
  [/^8011/, digits(1, 12)],
  [/^39[02]\d/, digits(1, 15)],
  [/^42[35]/, digits(3, 15)],
  [/^39[13]\d/, digits(4, 18)],
  [/^7011/, digits(6, 10)],
  [/^7007/, digits(6, 12)],
  [/^8008/, digits(8, 12)],
  [/^8043/, digits(18, 20)],

  [/^43[01]7/, text(2, 2)],
  [/^7258/, text(3, 3)],
  [/^7040/, text(4, 4)],
  [/^433[0-3]/, text(7, 6)],
  [/^421/, text(12, 4)],
  [/^723\d/, text(30, 3)],
  [/^703\d/, text(30, 4)],
  [/^7010/, text(2)],
  [/^(427|7008)/, text(3)],
  [/^7041/, text(4)],
  [/^(7009|7255)/, text(10)],
  [/^7005/, text(12)],
  [/^(10|2[12]|243|254|420|4318|702[012]|71[0-7]|7240|8002|8012)/, text(20)],
  [/^(7242|801[34]|8020)/, text(25)],
  [/^235/, text(28)],
  [/^(24[01]|25[01]|40[013]|4308|4319|7002|7023|8004|8010|90)/, text(30)],
  [/^8007/, text(34)],
  [/^(43[01][01]|4320)/, text(35)],
  [/^725[349]/, text(40)],
  [/^8009/, text(50)],
  [/^(43[01][2-6]|7257|811[02]|8200)/, text(70)],
  [/^(7256|8030|9[1-9])/, text(90)],
];

/** The application identifier that `data` begins with. */
export function leadingIdentifier(data: string): { identifier: string; rule: IdentifierRule } | undefined {
  for (const [pattern, rule] of RULES) {
    const identifier = pattern.exec(data)?.[0];
    if (identifier) return { identifier, rule };
  }
  return undefined;
}

const NAMES: Record<string, string> = {
  '00': 'SSCC',
  '01': 'GTIN',
  '02': 'GTIN of the contents',
  '10': 'lot',
  '11': 'production date',
  '13': 'packing date',
  '15': 'best-before date',
  '17': 'expiry date',
  '21': 'serial number',
  '30': 'count',
  '37': 'count',
};

export function describeIdentifier(identifier: string): string {
  return `${NAMES[identifier] ?? 'field'} (${identifier})`;
}

/** The net measures, by the first three digits of their identifiers. The fourth is the number of decimal places. */
export const NET_MEASURE_UNITS: Record<string, string | undefined> = {
  310: 'kg',
  320: 'lb',
  356: 'ozt',
  357: 'oz',
  315: 'l',
  316: 'm3',
  360: 'qt (US)',
  361: 'gal (US)',
  364: 'in3',
  365: 'ft3',
  366: 'yd3',
  311: 'm',
  321: 'inch',
  322: 'ft',
  323: 'yd',
  314: 'm2',
  350: 'in2',
  351: 'ft2',
  352: 'yd2',
};
