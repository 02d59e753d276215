//! The little that Velohop needs to know about URLs.

use ureq::http::Uri;

use crate::error::{Error, Result};

pub fn is_url(location: &str) -> bool {
    has_scheme(location, "http") || has_scheme(location, "https")
}

fn has_scheme(url: &str, scheme: &str) -> bool {
    url.split_once("://").is_some_and(|(found, _)| found.eq_ignore_ascii_case(scheme))
}

/// The scheme, the authority and the rest.
fn split(url: &str) -> (&str, &str, &str) {
    let (scheme, rest) = url.split_once("://").unwrap_or(("", url));
    let (authority, rest) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    (scheme, authority, rest)
}

fn host_and_port(authority: &str) -> &str {
    authority.rsplit('@').next().unwrap_or(authority)
}

pub(super) fn parse(url: &str) -> Result<Uri> {
    let uri = url.parse::<Uri>().ok().filter(|uri| is_url(url) && uri.host().is_some());
    uri.ok_or_else(|| Error::usage("it is not a valid http or https URL"))
}

/// A location without the parts where keys and passwords are put. A path stays as it is.
pub fn redacted(location: &str) -> String {
    if !is_url(location) {
        return location.into();
    }
    let (scheme, authority, rest) = split(location);
    let path = rest.split(['?', '#']).next().unwrap_or(rest);
    format!("{scheme}://{}{path}", host_and_port(authority))
}

pub fn same_origin(one: &str, other: &str) -> bool {
    let origin = |url| {
        let (scheme, authority, _) = split(url);
        format!("{scheme}://{}", host_and_port(authority)).to_lowercase()
    };
    origin(one) == origin(other)
}

/// Where a `Location` header leads from `url`.
pub(super) fn follow(url: &str, location: &str) -> Result<String> {
    let (scheme, authority, rest) = split(url);
    let path = rest.split(['?', '#']).next().unwrap_or(rest);
    let target = match location.as_bytes() {
        _ if is_url(location) => location.into(),
        [b'/', b'/', ..] => format!("{scheme}:{location}"),
        [b'/', ..] => format!("{scheme}://{authority}{location}"),
        [b'?', ..] => format!("{scheme}://{authority}{path}{location}"),
        _ => {
            let mut segments: Vec<&str> = path.split('/').skip(1).collect();
            segments.pop();
            for segment in location.split('/').filter(|&segment| segment != ".") {
                match segment {
                    ".." => _ = segments.pop(),
                    _ => segments.push(segment),
                }
            }
            format!("{scheme}://{authority}/{}", segments.join("/"))
        }
    };
    if has_scheme(url, "https") && !has_scheme(&target, "https") {
        let target = redacted(&target);
        return Err(Error::usage(format!("it redirects from https to the unprotected {target}")));
    }
    Ok(target.replace(' ', "%20"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn redirects_lead_where_browsers_go() {
        let from = |location| follow("https://a.test/x/y/z.zip?k=1", location).unwrap();
        assert_eq!(from("https://b.test/q"), "https://b.test/q");
        assert_eq!(from("//b.test/q"), "https://b.test/q");
        assert_eq!(from("/new feed.zip"), "https://a.test/new%20feed.zip");
        assert_eq!(from("./q.zip"), "https://a.test/x/y/q.zip");
        assert_eq!(from("../q.zip"), "https://a.test/x/q.zip");
        assert_eq!(from("?k=2"), "https://a.test/x/y/z.zip?k=2");
        assert!(follow("https://a.test/", "http://a.test/").is_err());
    }

    #[test]
    fn keys_and_passwords_are_left_out() {
        assert_eq!(redacted("https://me:pw@a.test:8/x.zip?key=1"), "https://a.test:8/x.zip");
        assert_eq!(redacted("feeds/why?.zip"), "feeds/why?.zip");
    }
}
