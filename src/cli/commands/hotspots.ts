import { InvalidArgumentError, Option, type Command } from 'commander';
import { OVERLAP_MEASURES, selectHotspots, type HotspotOptions } from '../../apps/clique/hotspots.js';
import { readHotspots, type ReadHotspotsOptions } from '../../io/hotspots.js';
import { writeTable } from '../../io/write-table.js';
import { jobCommand, runJob, type Job, type JobFlags, type Outcome } from '../job.js';
import { anytimeOptions, proofText, withAnytimeFlags, type AnytimeFlags } from './clique/anytime.js';

interface HotspotFlags extends JobFlags, AnytimeFlags, Pick<HotspotOptions, 'overlap' | 'measure'> {
  decimal?: 'point' | 'comma';
  encoding?: ReadHotspotsOptions['encoding'];
}

function share(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 1.');
}

export function define(program: Command): void {
  const command = jobCommand(
    program,
    'hotspots <FILE>',
    'choose the hotspots of greatest total reward that do not overlap too much',
    'arcflow hotspots samples/hotspots.csv --overlap 0.4',
  )
    .requiredOption('--overlap <L>', 'the greatest overlap allowed between two hotspots, from 0 to 1', share)
    .addOption(
      new Option('--measure <NAME>', 'shared members over those of the smaller hotspot, or of both')
        .choices(OVERLAP_MEASURES)
        .default('smaller'),
    )
    .addOption(new Option('--decimal <MARK>', 'the decimal mark (default: detected)').choices(['point', 'comma']))
    .option('--encoding <NAME>', 'a legacy encoding, such as windows-1250');
  withAnytimeFlags(command).action((path: string, flags: HotspotFlags) =>
    runJob(flags, job => select(job, path, flags)),
  );
}

async function select(job: Job, path: string, flags: HotspotFlags): Promise<Outcome> {
  const { overlap, measure, partitions, format, encoding } = flags;
  const decimal = flags.decimal && (flags.decimal === 'comma' ? ',' : '.');
  const hotspots = await job.reading(() => readHotspots(path, { format, encoding, decimal, onWarning: job.warn }));
  const result = await selectHotspots(job.ctx, hotspots, {
    ...anytimeOptions(job, flags),
    overlap,
    measure,
    partitions,
  });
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
    unfinished: !result.optimal,
  };
}
