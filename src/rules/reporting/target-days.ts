import { gregorianEaster } from 'date-easter';
import { dayNumber, Period, weekdayOf } from '../../model/data/period.js';

/**
 * Returns whether TARGET, the euro's payment system, is open on a day. It closes on weekends, 1 January, Good Friday,
 * Easter Monday, 1 May, and 25 and 26 December. All days in this file are day numbers, as `dayNumber` gives them.
 */
function isWorkingDay(day: number): boolean {
  const [year] = Period.containing('day', day).lastMonth;
  const sunday = gregorianEaster(year);
  const easter = dayNumber(year, sunday.month, sunday.day);
  const holidays = [
    dayNumber(year, 1, 1),
    easter - 2,
    easter + 1,
    dayNumber(year, 5, 1),
    dayNumber(year, 12, 25),
    dayNumber(year, 12, 26),
  ];
  return weekdayOf(day) < 5 && !holidays.includes(day);
}

/** Returns the day that lies `count` TARGET working days after `day`. */
export function workingDayAfter(day: number, count: number): number {
  for (let remaining = count; remaining > 0;) {
    day++;
    if (isWorkingDay(day)) remaining--;
  }
  return day;
}

/** Returns `day` if it is a TARGET working day, and otherwise the last working day before it. */
export function workingDayUpTo(day: number): number {
  return isWorkingDay(day) ? day : workingDayUpTo(day - 1);
}
