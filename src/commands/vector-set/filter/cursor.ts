/** A place in a text that is being parsed. */
export class Cursor {
  at = 0;

  constructor(readonly text: string) {}

  /** The next character that is no white space, without stepping over it. It is empty at the end. */
  peek(): string {
    while (this.at < this.text.length && ' \t\n\v\f\r'.includes(this.text[this.at])) this.at++;
    return this.text.charAt(this.at);
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  /** Steps over characters for as long as each matches, and returns them. */
  takeWhile(character: RegExp): string {
    const start = this.at;
    while (character.test(this.text.charAt(this.at))) this.at++;
    return this.text.slice(start, this.at);
  }

  /** From a quote, steps over the string and returns what stands in it, backslashes included. Undefined if it is open. */
  takeQuoted(): string | undefined {
    const { text } = this;
    const start = this.at;
    for (this.at++; this.at < text.length; this.at += text[this.at] === '\\' ? 2 : 1) {
      if (text[this.at] === text[start]) return text.slice(start + 1, this.at++);
    }
    return undefined;
  }
}
