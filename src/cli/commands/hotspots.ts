import { Option, type Command } from 'commander';
import { OVERLAP_MEASURES, selectHotspots, type HotspotOptions } from '../../apps/clique/hotspots.js';
import { readHotspots, type ReadHotspotsOptions } from '../../io/hotspots.js';
import { writeTable } from '../../io/write-table.js';
import { anytimeOptions, proofText, withAnytimeFlags, type AnytimeFlags } from '../anytime.js';
import { decimalMark, fraction } from '../flags.js';
import { jobCommand, runJob, type Job, type JobFlags } from '../job.js';
import type { Outcome } from '../verdict.js';

interface HotspotFlags extends JobFlags, AnytimeFlags, Pick<HotspotOptions, 'overlap' | 'measure'> {
  decimal?: ReadHotspotsOptions['decimal'];
  encoding?: ReadHotspotsOptions['encoding'];
}

export function define(program: Command): void {
  const command = jobCommand(
    program,
    'hotspots <FILE>',
    'choose the hotspots of greatest total reward that do not overlap too much',
    'arcflow hotspots samples/hotspots.csv --overlap 0.4',
  )
    .requiredOption('--overlap <L>', 'the greatest overlap allowed between two hotspots, from 0 to 1', fraction)
    .addOption(
      new Option('--measure <NAME>', 'shared members over those of the smaller hotspot, or of both')
        .choices(OVERLAP_MEASURES)
        .default('smaller'),
    )
    .option('--decimal <MARK>', 'the decimal mark: point or comma (default: detected)', decimalMark)
    .option('--encoding <NAME>', 'a legacy encoding, such as windows-1250');
  withAnytimeFlags(command).action((path: string, flags: HotspotFlags) =>
    runJob(flags, job => select(job, path, flags)),
  );
}

async function select(job: Job, path: string, flags: HotspotFlags): Promise<Outcome> {
  const { overlap, measure, partitions, format, encoding, decimal } = flags;
  const hotspots = await job.reading(() => readHotspots(path, { format, encoding, decimal, onWarning: job.warn }));
  const options = { ...anytimeOptions(job, flags), overlap, measure, partitions };
  const result = await selectHotspots(job.ctx, hotspots, options);
  const { selected, exactWeight, conflicts } = result;
  const ids = selected.map(({ id }) => id);
  return {
    json: { ...result, selected: ids, hotspots: hotspots.length },
    text: [
      `${selected.length} of ${hotspots.length} hotspots with a reward of ${exactWeight}, ${proofText(result)}`,
      `selected: ${ids.join(', ') || 'none'}`,
      `pairs that overlap by more than ${overlap}: ${conflicts}`,
    ].join('\n'),
    write: out => writeTable(out, ['id', 'reward', 'members'], selected),
    caveat: result.optimal ? undefined : 'not proved',
    unfinished: !result.optimal,
  };
}
