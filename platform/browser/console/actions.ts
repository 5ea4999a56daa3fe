import type { Action } from '../../console/snapshot.ts';
import { button, html } from '../common/dom.ts';
import { post } from './agent.ts';

const TOAST_MS = 5000;

interface Question {
  readonly text: (subject: string) => string;
  readonly answers: readonly (readonly [label: string, action: Action])[];
}

/** Lists move under the pointer, so an action on one of their rows first says what it would act on. */
const QUESTIONS: Partial<Record<Action, Question>> = {
  start: { text: (name) => `Start ${name}? It may send orders at once.`, answers: [['Start', 'start']] },
  stop: {
    text: (name) => `Stop ${name}? Its orders stay working unless you cancel them.`,
    answers: [
      ['Stop', 'stop'],
      ['Stop and cancel its orders', 'stopAndCancel'],
    ],
  },
  reload: { text: (name) => `Swap the code of ${name} for what is in its file now?`, answers: [['Reload', 'reload']] },
  release: { text: (name) => `Let orders pass ${name} again?`, answers: [['Release', 'release']] },
  accept: { text: (order) => `Send the order ${order}?`, answers: [['Send', 'accept']] },
};

/** A button for `listenForActions`. `subject` names the target in the question. */
export function actionButton(label: string, action: Action, target: string, subject = ''): HTMLElement {
  const data = { 'data-action': action, 'data-target': target, 'data-subject': subject };
  return html('button', { type: 'button', ...data }, label);
}

function confirm({ text, answers }: Question, subject: string): Promise<Action | undefined> {
  const dialog = html('dialog', {}, html('p', {}, text(subject)));
  const choices = answers.map(([label, action]) => button(label, { class: 'primary' }, () => dialog.close(action)));
  dialog.append(
    html(
      'footer',
      {},
      button('Back', {}, () => dialog.close()),
      ...choices,
    ),
  );
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(answers.find(([, action]) => action === dialog.returnValue)?.[1]);
    }),
  );
}

/** `onDone` runs when the agent has answered. A failure stays on the page until it is clicked. */
export function listenForActions(onDone: () => void): void {
  const toasts = document.body.appendChild(html('div', { class: 'toasts', role: 'status' }));
  const act = async ({ action: clicked, target = '', subject = '' }: DOMStringMap): Promise<void> => {
    const question = QUESTIONS[clicked as Action];
    const action = question ? await confirm(question, subject) : (clicked as Action);
    if (action === undefined) return;
    const { ok, text } = await post({ action, target });
    const toast = button(text || 'Done.', { class: ok ? 'notice' : 'notice error' }, () => toast.remove());
    toasts.append(toast);
    if (ok) setTimeout(() => toast.remove(), TOAST_MS);
    onDone();
  };
  document.addEventListener('click', ({ target }) => {
    const source = (target as Element).closest<HTMLElement>('[data-action]');
    if (source) void act(source.dataset);
  });
}
