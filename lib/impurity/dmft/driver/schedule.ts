// How much a noisy solver samples in each iteration, and how much work is left.
import type { Progress } from '../../../runtime/run-options';
import type { DmftIteration } from './scheme';
import { SETTLED } from './statistics';

/** Far from the fixed point, four times the error bars of the end are good enough. Each raise halves them. */
export const FIRST_EFFORT = 1 / 16;
const RAISE = 4;
/** The effort is also raised once the residual has not fallen for this many iterations. */
const PATIENCE = 10;

export interface Standing {
  readonly history: readonly DmftIteration[];
  /** How many iterations there are to average. */
  readonly window: number;
  /** With a noisy solver, the mean change of the last two iterations of this effort, in its standard errors. */
  readonly deviation?: number;
}

interface Goal {
  readonly tolerance: number;
  readonly fixed?: number;
  readonly average: number;
}

const raised = (effort: number) => Math.min(1, RAISE * effort);

/** Of a fixed number of iterations, those that are averaged have the full effort, however the loop stands. */
export function effortOf(iteration: number, planned: number, { fixed = Infinity, average }: Goal): number {
  return iteration > fixed - average ? 1 : planned;
}

export function nextEffort({ history, deviation = 0 }: Standing): number {
  const { effort } = history[history.length - 1];
  const residuals = history.filter((each) => each.effort === effort).map(({ residual }) => residual);
  const best = residuals.reduce((at, residual, k) => (residual < residuals[at] ? k : at), 0);
  const isSettled = residuals.length > 1 && deviation <= SETTLED;
  return isSettled || residuals.length - best > PATIENCE ? raised(effort) : effort;
}

/** The efforts of the iterations to come, if the residual goes on falling as it did in the last five. */
function expectedEfforts(standing: Standing, left: number, goal: Goal): number[] {
  const { history, window, deviation } = standing;
  const recent = history.slice(-5);
  const { iterations, residual } = recent[recent.length - 1];
  const measured = (residual / recent[0].residual) ** (1 / (recent.length - 1));
  const rate = Math.min(Math.max(measured || 0.5, 0.1), 0.9);
  const distance = deviation === undefined ? residual / goal.tolerance : deviation / SETTLED;
  const approach = Math.max(1, Math.ceil(Math.log(distance) / -Math.log(rate)));
  const most = goal.fixed === undefined ? left : goal.fixed - iterations;

  const efforts: number[] = [];
  let effort = deviation === undefined ? 1 : nextEffort(standing);
  let lacking = deviation === undefined ? 0 : goal.average - window;
  const isDone = () => goal.fixed === undefined && efforts.length >= approach && lacking <= 0;
  // Beyond a thousand iterations, the forecast would cost more than it says.
  while (efforts.length < Math.min(most, 1000) && !isDone()) {
    efforts.push(effortOf(iterations + efforts.length + 1, effort, goal));
    if (effort === 1) lacking--;
    if (efforts.length >= approach) effort = raised(effort);
  }
  return efforts;
}

/** `seconds` are those of the last iteration. `left` is how many more this call may make. */
export function forecast(
  standing: Standing,
  seconds: { readonly solving: number; readonly other: number },
  left: number,
  goal: Goal,
): Pick<Progress, 'share' | 'secondsLeft'> {
  const past = standing.history.map(({ effort }) => effort);
  const timeOf = (efforts: number[]) =>
    efforts.reduce(
      (sum, effort) => sum + seconds.other + (seconds.solving * effort) / past[past.length - 1],
      0,
    );
  const [done, secondsLeft] = [timeOf(past), timeOf(expectedEfforts(standing, left, goal))];
  return { share: done / (done + secondsLeft), secondsLeft };
}
