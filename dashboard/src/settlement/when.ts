import { useParam } from "../shell/address";
import { useToday } from "../shell/clock";
import { addDays, addMonths, monthOf } from "../values/time";

/** The month in the address, or else the last that has ended. */
export const useSettledMonth = () => useParam("month", addMonths(monthOf(useToday()), -1));

/** The day in the address, or else yesterday. */
export const useSettledDay = () => useParam("day", addDays(useToday(), -1));
