const BRACKETED = /^([ACGT])[[(]([CT])>([ACGT])[\])]([ACGT])$/;
const CHANGE_FIRST = /^([CT])>([ACGT])[ :_.,-]([ACGT])\1([ACGT])$/;
const CONTEXT_FIRST = /^([ACGT])([CT])([ACGT])[ :_.,-]\2>([ACGT])$/;
const TRIPLETS = /^([ACGT])([CT])([ACGT])>\1([ACGT])\3$/;

/**
 * A single-base substitution in COSMIC's spelling, from A[C>T]G, C>T:ACG, ACG C>T or ACG>ATG.
 * Each of them states every base's role; spellings that do not, such as ACGT, are not matched.
 */
export function substitutionChannel(label: string): string | undefined {
  const text = label.trim().toUpperCase();
  if (BRACKETED.test(text)) return text.replace(BRACKETED, '$1[$2>$3]$4');
  if (CHANGE_FIRST.test(text)) return text.replace(CHANGE_FIRST, '$3[$1>$2]$4');
  const pattern = [CONTEXT_FIRST, TRIPLETS].find((spelling) => spelling.test(text));
  return pattern && text.replace(pattern, '$1[$2>$4]$3');
}
