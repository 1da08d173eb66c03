import { CircleAlert, Info, TriangleAlert } from "lucide-preact";
import type { VNode } from "preact";
import type { Message, Place } from "#engine";

const ICONS = { error: CircleAlert, warning: TriangleAlert, note: Info };

interface Props {
  messages: readonly Message[];
  /** Makes each place a link. */
  onPlace?: (place: Place) => unknown;
}

/** Errors, warnings and notes, with their source lines and advice. */
export function Messages({ messages, onPlace }: Props): VNode | null {
  if (messages.length === 0) return null;
  return (
    <ul class="messages">
      {messages.map((message) => {
        const Icon = ICONS[message.severity];
        return (
          <li class={`message ${message.severity}`}>
            <Icon size={16} role="img" aria-label={message.severity} />
            <div>
              <p class="message-text">
                <WithCode text={message.text} />
                {message.code && <span class="badge">{message.code}</span>}
              </p>
              {onPlace && <Links places={message.places} onPlace={onPlace} />}
              {message.places.length > 0 && <pre tabIndex={0}>{excerpt(message)}</pre>}
              {message.notes.map((note) => (
                <p class="message-note">
                  <WithCode text={note} />
                </p>
              ))}
            </div>
          </li>
        );
      })}
    </ul>
  );
}

function Links({ places, onPlace }: { places: Place[]; onPlace: (at: Place) => unknown }): VNode {
  return (
    <p class="message-places">
      {places.map((place) => (
        <button type="button" class="link" onClick={() => void onPlace(place)}>
          {place.file}:{place.line}
        </button>
      ))}
    </p>
  );
}

/** The libraries put names in backquotes. */
export function WithCode({ text }: { text: string }): VNode {
  return <>{text.split(/`([^`\n]+)`/).map((part, at) => (at % 2 ? <code>{part}</code> : part))}</>;
}

/** The source lines and carets of a drawn message, without its first line and its notes. */
function excerpt(message: Message): string {
  const lines = message.drawn.split("\n").filter((line) => /^ *(\d* *\|.|-->|·|\.)/.test(line));
  return lines.join("\n");
}
