import { DAY_MS } from '../../../platform/files/zones.ts';

// A day is its number since 1970, on a zone's calendar.

/** Monday is 1 and Sunday 7. */
const weekdayOf = (day: number): number => ((((day + 3) % 7) + 7) % 7) + 1;
const monthdayOf = (day: number): number => new Date(day * DAY_MS).getUTCDate();

/** The days of the week or of the month on which a timer runs. */
export class DayFilter {
  constructor(
    private readonly unit: 'week' | 'month',
    private readonly wanted: readonly number[],
    private readonly carries: boolean,
  ) {}

  /** `dayBefore` is the last day that had bars. With none, the days since the week or month began count as missed. */
  admits(day: number, dayBefore: number | undefined): boolean {
    const { wanted } = this;
    const numberOf = this.unit === 'week' ? weekdayOf : monthdayOf;
    if (wanted.length === 0 || wanted.includes(numberOf(day))) return true;
    if (!this.carries) return false;
    let later = numberOf(day);
    for (let missed = day - 1; missed >= (dayBefore ?? day - numberOf(day)); missed--) {
      const number = numberOf(missed);
      const isSeen = missed === dayBefore || (dayBefore === undefined && later === 1);
      if (!isSeen && wanted.includes(number)) return true;
      // A short month misses its 31st.
      if (later === 1 && dayBefore !== undefined && wanted.some((each) => each > number)) return true;
      later = number;
    }
    return false;
  }
}
