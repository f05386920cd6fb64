import type { Api, Command } from '../api.ts';
import { useAction, useQuery } from '../hooks.ts';
import { ErrorReply, fieldsOf, listOf, stringsOf, unlessError } from '../reply.ts';
import { Empty, Failure } from '../ui/parts.tsx';
import { ClockCard } from './clock-card.tsx';
import { FaultsCard } from './faults-card.tsx';

const POLL_MS = 500;

async function readStatus(api: Api) {
  const [reply] = await api.tryReads([['RESPITE', 'STATUS']]);
  if (reply instanceof ErrorReply && reply.message.startsWith('ERR unknown command')) return 'disabled';
  const { time, frozen, faults } = fieldsOf(unlessError(reply));
  return { time: Number(time), isFrozen: frozen === 1n, faults: listOf(faults).map(stringsOf) };
}

export function ControlView() {
  const { data: status, error, reload } = useQuery(readStatus, [], POLL_MS);
  const [act, actionError] = useAction();
  const control = (words: () => Command): void => act((api) => api.run(['RESPITE', ...words()]).then(reload));

  if (status === 'disabled') {
    return (
      <Empty icon="clock" title="The control command is off">
        Start the server with <code>--enable-control-command yes</code> to move its clock and inject faults from here.
      </Empty>
    );
  }
  return (
    <div class="sheet">
      <Failure error={actionError ?? error} />
      {status && <ClockCard time={status.time} isFrozen={status.isFrozen} control={control} />}
      {status && <FaultsCard faults={status.faults} control={control} />}
    </div>
  );
}
