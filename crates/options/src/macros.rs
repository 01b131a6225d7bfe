//! The macros that declare options, and the words that an option may be.

/// Writes a struct, its `Default` and its [`Declared`](crate::Declared).
///
/// Each field is an option, and its doc comment is the help. `= value` after its type is its
/// default. `#[option(...)]` sets fields of its [`Declaration`](crate::Declaration), or is one of
/// these:
///
/// - `skip`: the field is no option.
/// - `flatten`: the field has options of its own. `only = [...]` or `except = [...]` may follow.
/// - `inherit`: the same, and they can be written as fields of this struct. One field may have it.
#[macro_export]
macro_rules! declare {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {$(
            $(#[doc = $help:literal])+
            $(#[option($($how:tt)+)])?
            pub $field:ident: $type:ty $(= $default:expr)?,
        )+}
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[doc = $help])+ pub $field: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $crate::declare!(@default $($default)?),)+ }
            }
        }

        impl $crate::Declared for $name {
            fn fill(&mut self, given: &mut $crate::Given) -> ::std::result::Result<(), $crate::Refusal> {
                $($crate::declare!(@fill self.$field, given, concat!($($help),+), $($($how)+)?);)+
                Ok(())
            }
        }

        $($crate::declare!(@inherit $name.$field: $type, $($($how)+)?);)+
    };

    (@default) => { Default::default() };
    (@default $value:expr) => { $value };

    (@fill $own:ident.$field:ident, $given:ident, $help:expr, skip) => {};
    (@fill $own:ident.$field:ident, $given:ident, $help:expr, inherit $($which:tt)*) => {
        $crate::declare!(@fill $own.$field, $given, $help, flatten $($which)*)
    };
    (@fill $own:ident.$field:ident, $given:ident, $help:expr,
        flatten $(, only = $only:expr)? $(, except = $except:expr)?
    ) => {
        $crate::Declared::fill(&mut $own.$field, &mut |option| {
            let is_offered =
                true $(&& $only.contains(&option.name))? $(&& !$except.contains(&option.name))?;
            if is_offered { $given(option) } else { None }
        })?
    };
    (@fill $own:ident.$field:ident, $given:ident, $help:expr, $($key:ident $(= $value:expr)?),*) => {{
        let name = stringify!($field);
        #[allow(unused_mut)]
        let mut option = $crate::Declaration::of(&$own.$field, name, $help.trim_ascii());
        $(option.$key = $crate::declare!(@setting $($value)?);)*
        if let Some(texts) = $given(option) {
            let read = $crate::Field::from_texts(&texts);
            $own.$field = read.map_err(|reason| $crate::Refusal::new(name, reason))?;
        }
    }};

    (@setting) => { true };
    (@setting $value:expr) => { Some($value) };

    (@inherit $name:ident.$field:ident: $type:ty, inherit $($which:tt)*) => {
        impl ::std::ops::Deref for $name {
            type Target = $type;

            fn deref(&self) -> &$type {
                &self.$field
            }
        }

        impl ::std::ops::DerefMut for $name {
            fn deref_mut(&mut self) -> &mut $type {
                &mut self.$field
            }
        }
    };
    (@inherit $($other:tt)*) => {};
}

/// Writes an enum that an option takes as one of a few words, in any letter case.
#[macro_export]
macro_rules! choice {
    (
        #[doc = $doc:literal]
        pub enum $name:ident { $(#[doc = $help:literal] $variant:ident = $word:literal,)+ }
    ) => {
        #[doc = $doc]
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $help] $variant,)+
        }

        impl $name {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The word for it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl $crate::Value for $name {
            const KIND: $crate::Kind = $crate::Kind::Words(&[$(($word, $help.trim_ascii())),+]);

            fn read(text: &::std::ffi::OsStr) -> ::std::result::Result<Self, String> {
                let found = Self::ALL.iter().find(|own| text.eq_ignore_ascii_case(own.name()));
                found.copied().ok_or_else(|| format!("one of {}", [$($word),+].join(", ")))
            }

            fn text(&self) -> String {
                self.name().into()
            }
        }
    };
}
