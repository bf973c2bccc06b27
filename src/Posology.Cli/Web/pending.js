"use strict";

// Edits that the server does not have yet, oldest first. Each is also kept in the browser, so that neither a reload nor a
// restart loses it. That is in a cookie where it fits, since only cookies are shared between a computer's ports.
class PendingEdits {
  static mostInOne = 3500;
  static mostInAll = 12000;

  constructor(study, folder) {
    this.study = study;
    this.prefix = `posology-edit-${folder}-`;
    const stored = Object.keys(localStorage).filter(key => key.startsWith(study + this.prefix)).map(key => localStorage.getItem(key));
    const cookies = this.cookies().map(cookie => decodeURIComponent(cookie.slice(cookie.indexOf("=") + 1)));
    this.edits = [...stored, ...cookies].map(text => JSON.parse(text)).sort((first, second) => first.time - second.time);
  }

  get first() {
    return this.edits[0];
  }

  // Whether they would all be found by a server on another port.
  get areInCookies() {
    return this.edits.every(edit => localStorage.getItem(this.study + this.prefix + edit.id) === null);
  }

  cookies() {
    return document.cookie.split("; ").filter(cookie => cookie.startsWith(this.prefix));
  }

  add(edit) {
    Object.assign(edit, { id: Math.random().toString(36).slice(2, 10), time: Date.now() });
    this.edits.push(edit);
    this.store(edit);
  }

  store(edit) {
    this.erase(edit);
    const text = JSON.stringify(edit);
    const escaped = encodeURIComponent(text);
    const fits = escaped.length <= PendingEdits.mostInOne && this.cookies().join().length + escaped.length <= PendingEdits.mostInAll;
    if (fits) this.setCookie(edit, escaped, 365 * 24 * 3600);
    else localStorage.setItem(this.study + this.prefix + edit.id, text);
  }

  remove(edit) {
    this.erase(edit);
    this.edits = this.edits.filter(other => other !== edit);
  }

  erase(edit) {
    this.setCookie(edit, "", 0);
    localStorage.removeItem(this.study + this.prefix + edit.id);
  }

  setCookie(edit, value, seconds) {
    document.cookie = `${this.prefix}${edit.id}=${value}; path=${this.study}; max-age=${seconds}; samesite=strict`;
  }
}
