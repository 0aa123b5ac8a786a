import type { Stepper } from './stepper.js';

export type { DashboardOptions } from './dashboard.js';
export type { Stepper, StepperStep } from './stepper.js';

/**
 * Writes one HTML file in which a reader steps through an algorithm on a small graph, and sees its values change and
 * its messages move.
 * @example
 * await writeStepper('steps.html', {
 *   title: 'One hop',
 *   edges: [{ src: 'a', dst: 'b', text: '5' }],
 *   steps: [{ caption: 'a offers 5', vertices: [['a', { distance: 0 }]], messages: [{ src: 'a', dst: 'b', text: '5' }] }],
 * });
 */
export async function writeStepper(path: string, stepper: Stepper): Promise<void> {
  const [{ stepperPage }, { writeAtomically }, { warnOfMisleadingName }] = await Promise.all([
    import('./stepper.js'),
    import('../io/atomic-file.js'),
    import('../io/writing/extensions.js'),
  ]);
  warnOfMisleadingName(path, 'HTML', 'name the page .html');
  await writeAtomically(path, [stepperPage(stepper)]);
}
