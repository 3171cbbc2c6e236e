/** What may follow one GS1 application identifier. */
export interface IdentifierRule {
  content: 'digits' | 'checked digits' | 'date' | 'text';
  minLength: number;
  maxLength: number;
}

const digits = (minLength: number, maxLength = minLength): IdentifierRule => ({
  content: 'digits',
  minLength,
  maxLength,
});
const checked = (length: number): IdentifierRule => ({ ...digits(length), content: 'checked digits' });
const text = (maxLength: number): IdentifierRule => ({ content: 'text', minLength: 1, maxLength });

const RULES: [RegExp, IdentifierRule][] = [
  [/^(00|801[78])/, checked(18)],
  [/^0[123]/, checked(14)],
  [/^(1[123567]|7006)/, { ...digits(6), content: 'date' }],
  [/^(10|2[12]|243|254|420|7002|702[012]|71[0-7]|8002|8012)/, text(20)],
  [/^20/, digits(2)],
  [/^(24[01]|25[013]|235|40[013]|421|7023|703\d|723\d|800[34]|8010|8013|8020|90)/, text(30)],
  [/^242/, digits(1, 6)],
  [/^255/, digits(13, 25)],
  [/^3[07]/, digits(1, 8)],
  [/^3[1-6]\d[0-5]/, digits(6)],
  [/^39[0-5]\d/, digits(1, 18)],
  [/^402/, checked(17)],
  [/^41[0-7]/, checked(13)],
  [/^42[246]/, digits(3)],
  [/^42[35]/, digits(3, 15)],
  [/^427/, text(3)],
  [/^(43[0-3]\d|8007|811[012]|8200)/, text(70)],
  [/^7001/, digits(13)],
  [/^7003/, digits(10)],
  [/^7004/, digits(1, 4)],
  [/^(700[589]|7010)/, text(12)],
  [/^(7007|7011|8008)/, digits(6, 12)],
  [/^8001/, digits(14)],
  [/^8005/, digits(6)],
  [/^80[02]6/, digits(18)],
  [/^801[19]/, digits(1, 12)],
  [/^9[1-9]/, text(90)],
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
