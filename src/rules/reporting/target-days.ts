import { gregorianEaster } from 'date-easter';
import { dayNumber, Period, weekdayOf } from '../../model/data/period.js';

/** Whether TARGET, the euro's payment system, is open on a day. */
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

/** The nth working day after a day. */
export function workingDayAfter(day: number, count: number): number {
  for (let left = count; left > 0;) if (isWorkingDay(++day)) left--;
  return day;
}

/** That day if it is a working day, and else the last one before it. */
export function workingDayUpTo(day: number): number {
  return isWorkingDay(day) ? day : workingDayUpTo(day - 1);
}
